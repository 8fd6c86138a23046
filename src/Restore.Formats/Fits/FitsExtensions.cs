using System.Text;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>The other units of a FITS file, which follow the image in a FITS output byte for byte.</summary>
/// <param name="Path">The file. It is opened again, since an output may be written after its input is closed.</param>
/// <param name="Units">Their headers. An empty primary one is not among them: the image inherits its cards.</param>
internal sealed record FitsExtensions(string Path, IReadOnlyList<FitsHeader> Units)
{
    /// <summary>Set in a file whose image has changed since its extensions were made.</summary>
    public const string StaleKeyword = "EXTINPUT";

    public static IEnumerable<FitsCard> Note =>
    [
        new($"{StaleKeyword}= {"T",20} / The extensions describe the input"),
        new("COMMENT The extensions that follow were copied unchanged. They describe the"),
        new("COMMENT input, and not this image: its errors are not theirs."),
    ];

    /// <summary>Null if there are none. Random groups cannot be an extension.</summary>
    public static FitsExtensions? Of(string path, List<FitsHeader> units, FitsHeader image)
    {
        List<FitsHeader> others = units.FindAll(unit => unit != image && (unit != units[0] || unit.HasImage));
        return others.Count > 0 ? new(path, others) : null;
    }

    public void CopyTo(AtomicFile output, long offset)
    {
        try
        {
            using var input = InputFile.Open(Path);
            byte[] buffer = new byte[Chunks.Pixels];
            foreach (FitsHeader unit in Units)
            {
                offset = Copy(input, unit, output, offset, buffer);
            }
        }
        catch (Exception error) when (error is FileNotFoundException or EndOfStreamException)
        {
            throw ReadErrors.Explain(Path, error)!;
        }
    }

    /// <summary>Returns where the next unit begins.</summary>
    private static long Copy(InputFile input, FitsHeader unit, AtomicFile output, long offset, byte[] buffer)
    {
        byte[] header = unit.Offset == 0 ? AsExtension(unit) : input.Read(unit.Offset, unit.DataOffset - unit.Offset);
        output.Write(offset, header);
        offset += header.Length;
        for (long done = 0; done < unit.DataBytes; done += buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, unit.DataBytes - done));
            input.Read(unit.DataOffset + done, part);
            output.Write(offset + done, part);
        }

        // Some programs leave out the padding of the last unit.
        byte[] padding = new byte[FitsHeader.Padded(unit.DataBytes) - unit.DataBytes];
        Array.Fill(padding, (byte)(unit.Text("XTENSION") == "TABLE" ? ' ' : 0));
        output.Write(offset + unit.DataBytes, padding);
        return offset + unit.DataBytes + padding.Length;
    }

    /// <summary>The header of a primary image that has to make way. Its checksum would no longer hold.</summary>
    private static byte[] AsExtension(FitsHeader primary)
    {
        List<FitsCard> cards =
            primary.Cards.FindAll(card => card.Keyword is not ("SIMPLE" or "EXTEND" or "PCOUNT" or "GCOUNT" or "CHECKSUM"));
        int afterAxes = cards.FindLastIndex(card => card.Stem == "NAXIS") + 1;
        cards.InsertRange(afterAxes, [FitsCard.Of("PCOUNT", 0), FitsCard.Of("GCOUNT", 1)]);
        string text =
            string.Concat(cards.Prepend(FitsCard.OfText("XTENSION", "IMAGE")).Append(new("END")).Select(card => card.Line));
        return Encoding.ASCII.GetBytes(text.PadRight((int)FitsHeader.Padded(text.Length)));
    }
}
