using System.Security.Cryptography;
using System.Xml.Linq;
using Restore.Formats.Storage;

namespace Restore.Formats.Xisf;

/// <summary>An image's bytes. Unless they lie plainly in the file, they are unpacked to a scratch file when first read.</summary>
internal sealed class XisfBlock : IDisposable
{
    private readonly InputFile file;
    private readonly byte[]? spelt;
    private readonly long offset, length;
    private readonly XisfCompression? compression;
    private readonly string? checksum;
    private InputFile? unpacked;

    /// <param name="file">The file.</param>
    /// <param name="image">The image's element.</param>
    /// <param name="bytes">What its pixels take.</param>
    public XisfBlock(InputFile file, XElement image, long bytes)
    {
        this.file = file;
        XElement? data = null;
        switch (image.Text("location")?.Split(':'))
        {
            case ["attachment", var position, var size]:
                offset = XisfHeader.Count(position);
                length = XisfHeader.Count(size);
                file.CheckHolds(offset, length);
                break;
            case ["inline", var encoding]:
                spelt = Decode(image, encoding);
                break;
            case ["embedded"]:
                data = image.Children("Data").FirstOrDefault() ?? throw new InvalidDataException("its embedded pixels are missing");
                spelt = Decode(data, data.Text("encoding"));
                break;
            case [var place, ..] when place.StartsWith("url(", StringComparison.Ordinal) || place.StartsWith("path(", StringComparison.Ordinal):
                throw new NotSupportedException("its pixels are in an external block, which is not followed. Save it as a monolithic XISF file");
            default:
                throw new InvalidDataException("it does not say where its pixels are");
        }

        string? Stated(string attribute) => data?.Text(attribute) ?? image.Text(attribute);
        length = spelt?.Length ?? length;
        checksum = Stated("checksum");
        compression = Stated("compression") is { } codec ? new XisfCompression(codec, Stated("subblocks"), length) : null;
        if ((compression?.Bytes ?? length) != bytes)
        {
            throw new InvalidDataException("its pixels do not take the room that its geometry needs");
        }

        IsBigEndian = Stated("byteOrder") switch
        {
            null or "little" => false,
            "big" => true,
            _ => throw new InvalidDataException("its byte order is neither little nor big"),
        };
    }

    public bool IsBigEndian { get; }

    public string? Codec => compression?.Name;

    /// <summary>Where the pixels begin in <see cref="Source"/>.</summary>
    public long Start => IsPlain ? offset : 0;

    public InputFile Source => IsPlain ? file : unpacked ??= Unpack();

    private bool IsPlain => spelt is null && compression is null;

    public void Dispose() => unpacked?.Dispose();

    private static byte[] Decode(XElement element, string? encoding)
    {
        string text = string.Concat(element.Nodes().OfType<XText>().SelectMany(node => node.Value).Where(letter => !char.IsWhiteSpace(letter)));
        try
        {
            return encoding switch
            {
                "base64" => Convert.FromBase64String(text),
                "hex" => Convert.FromHexString(text),
                _ => throw new InvalidDataException("its pixels are spelt in neither base64 nor hex"),
            };
        }
        catch (FormatException error)
        {
            throw new InvalidDataException($"its pixels are not sound {encoding}", error);
        }
    }

    private Stream Slice(long start, long count) => spelt is null ? file.Slice(offset + start, count) : new MemoryStream(spelt, (int)start, (int)count);

    private InputFile Unpack()
    {
        VerifyChecksum();
        return compression?.Unpack(file.Path, Slice) ?? InputFile.OfScratch(file.Path, scratch => RandomAccess.Write(scratch, spelt, 0));
    }

    // SHA-3 is optional in the format, and not on every system.
    private void VerifyChecksum()
    {
        if (checksum?.ToUpperInvariant().Replace("-", "").Split(':') is not [("SHA1" or "SHA256" or "SHA512") and var algorithm, var stated])
        {
            return;
        }

        using Stream stored = Slice(0, length);
        if (Convert.ToHexString(CryptographicOperations.HashData(new HashAlgorithmName(algorithm), stored)) != stated)
        {
            throw new InvalidDataException("its pixels do not match their checksum");
        }
    }
}
