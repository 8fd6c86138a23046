using System.Text;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>The header of one unit (HDU) of a FITS file.</summary>
internal sealed class FitsHeader
{
    public const int BlockBytes = 2880;

    private const int MostAxes = 999;

    private readonly Dictionary<string, FitsCard> byKeyword = [];

    public FitsHeader(InputFile file, long offset)
    {
        Offset = offset;
        for (DataOffset = offset; DataOffset - offset < Limits.MetadataBytes;)
        {
            string block = Encoding.Latin1.GetString(file.Read(DataOffset, BlockBytes));
            DataOffset += BlockBytes;
            for (int at = 0; at < BlockBytes; at += FitsCard.Length)
            {
                var card = new FitsCard(block.Substring(at, FitsCard.Length));
                if (card.Keyword == "END")
                {
                    return;
                }

                Cards.Add(card);
                byKeyword.TryAdd(card.Keyword, card);
            }
        }

        throw new InvalidDataException($"its header does not end within the limit of {Limits.MetadataBytes} bytes");
    }

    public List<FitsCard> Cards { get; } = [];

    public long Offset { get; }

    public long DataOffset { get; }

    public string? Name => Text("EXTNAME");

    public double Version => OptionalNumber("EXTVER") ?? 1;

    /// <summary>Whether this is an image of one value, which Hubble's files store as a header alone.</summary>
    public bool IsConstant => IsPlainImage && OptionalNumber("NAXIS") == 0 && OptionalNumber("PIXVALUE") is not null
        && OptionalNumber("NPIX1") > 0 && OptionalNumber("NPIX2") > 0;

    /// <summary>Whether this is a table that holds an image in compressed tiles.</summary>
    public bool IsCompressed => Text("XTENSION") == "BINTABLE" && Text("ZIMAGE") == "T";

    public bool HasImage => (IsCompressed || IsPlainImage) && ImageLengths is { Length: > 0 } lengths && Array.IndexOf(lengths, 0) < 0;

    /// <summary>Slowest first, which is the reverse of the cards' order.</summary>
    public long[] ImageLengths => IsConstant ? [Count("NPIX2"), Count("NPIX1")] : Lengths(AxesKeyword);

    private string AxesKeyword => IsCompressed ? "ZNAXIS" : "NAXIS";

    private bool IsPlainImage => Text("XTENSION") is null or "IMAGE" or "IUEIMAGE" && Text("GROUPS") != "T";

    /// <summary>The length of the data, without the padding that follows.</summary>
    public long DataBytes
    {
        get
        {
            long[] lengths = Lengths("NAXIS");
            long count = lengths.Length == 0 ? 0 : 1;
            foreach (long length in Text("GROUPS") == "T" && lengths is [.. var group, 0] ? group : lengths)
            {
                count = checked(count * length);
            }

            return checked(TypeOf("BITPIX").Size() * Count("GCOUNT", 1) * (Count("PCOUNT", 0) + count));
        }
    }

    public static long Padded(long length) => checked(length + BlockBytes - 1) / BlockBytes * BlockBytes;

    public string? Text(string keyword) => byKeyword.GetValueOrDefault(keyword)?.Value;

    /// <summary>Null if the card is absent or is not a number.</summary>
    public double? OptionalNumber(string keyword) => byKeyword.GetValueOrDefault(keyword)?.Number;

    /// <summary>For a card that changes what the pixels mean: null if it is absent or blank, an error if it is not a number.</summary>
    public double? Number(string keyword) =>
        OptionalNumber(keyword) ?? (Text(keyword) is null or "" ? null : throw new InvalidDataException($"its {keyword} card is not a number"));

    public long Count(string keyword, long? absent = null) => (Number(keyword) ?? absent) is >= 0 and < 1e18 and var count && double.IsInteger(count)
        ? (long)count
        : throw new InvalidDataException($"its {keyword} card is missing or is not a count");

    public SampleType TypeOf(string keyword) => Number(keyword) switch
    {
        8 => SampleType.UInt8,
        16 => SampleType.Int16,
        32 => SampleType.Int32,
        64 => SampleType.Int64,
        -32 => SampleType.Float32,
        -64 => SampleType.Float64,
        _ => throw new InvalidDataException($"its {keyword} card is not 8, 16, 32, 64, -32 or -64"),
    };

    private long[] Lengths(string keyword)
    {
        long[] lengths = Count(keyword) is <= MostAxes and var axes ? new long[axes] : throw new InvalidDataException($"its {keyword} card is over the limit of {MostAxes}");
        for (int axis = 1; axis <= lengths.Length; axis++)
        {
            lengths[^axis] = Count($"{keyword}{axis}");
        }

        return lengths;
    }
}
