using System.IO.Compression;
using System.Text;
using Restore.Formats.Photographs;
using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

/// <summary>The header and the metadata of a PNG, in both directions.</summary>
internal sealed class PngFile(byte[] file)
{
    private readonly List<PngChunk> chunks = PngChunk.Split(file);

    // An international text chunk with this keyword, not compressed and in no particular language.
    private static ReadOnlySpan<byte> SoftwareKey => "Software\0\0\0\0\0"u8;

    public ReadOnlySpan<byte> Exif => (Find("eXIf")?.Data ?? default).Span;

    public bool IsAnimated => Find("acTL") is not null;

    public Calibration? Calibration =>
        Find("pHYs") is { Data.Span: [_, _, _, _, _, _, _, _, 1] } size
            ? Calibration.OfResolution(size.WordAt(4) / 100.0, size.WordAt(0) / 100.0, "cm")
            : null;

    private bool IsInterlaced => chunks[0].Data.Span[12] != 0;

    private int StoredSamples => chunks[0].Data.Span[9] switch { 2 => 3, 4 => 2, 6 => 4, _ => 1 };

    private int BitsPerPixel => StoredSamples * chunks[0].Data.Span[8];

    /// <summary>The chunks that record an output's metadata.</summary>
    public static IEnumerable<PngChunk> ChunksFor(ImageDescription image, string provenance)
    {
        foreach (PngChunk chunk in image.Metadata.PngChunks)
        {
            yield return chunk;
        }

        if (image.IsSrgb && ToneCurves.Of(image.Metadata) == ToneCurve.Unstated)
        {
            const byte Perceptual = 0;
            yield return new PngChunk("sRGB", (byte[])[Perceptual]);
        }

        if (image.Metadata.Exif is { } exif)
        {
            yield return new PngChunk("eXIf", exif.ToBlock());
        }

        if (image.FittingProfile is { } profile)
        {
            using var packed = new MemoryStream();
            packed.Write("ICC profile\0\0"u8);
            using (var deflate = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            {
                deflate.Write(profile);
            }

            yield return new PngChunk("iCCP", packed.ToArray());
        }

        if (image.Calibration is { } size && PerMetre(size.X, size.Unit) is { } x && PerMetre(size.Y, size.Unit) is { } y)
        {
            yield return new PngChunk("pHYs", (byte[])[.. PngChunk.Word(x), .. PngChunk.Word(y), 1]);
        }

        yield return new PngChunk("iTXt", (byte[])[.. SoftwareKey, .. Encoding.UTF8.GetBytes(provenance.Replace('\0', ' '))]);
    }

    public PictureHeader ReadHeader()
    {
        if (chunks[0] is not { Name: "IHDR", Data.Length: 13 } first
            || first.Data.Span is not [.., (1 or 2 or 4 or 8 or 16) and var depth, (0 or 2 or 3 or 4 or 6) and var colour, 0, 0, _])
        {
            throw new InvalidDataException("its PNG header is not valid");
        }

        int shown = colour == 3 ? 3 : StoredSamples;
        bool gainsAlpha = shown % 2 == 1 && Find("tRNS") is not null;
        SampleType type = depth == 16 ? SampleType.UInt16 : SampleType.UInt8;
        PictureHeader header = new PictureHeader(first.WordAt(4), first.WordAt(0), shown + (gainsAlpha ? 1 : 0), type).Checked();
        CopyRows(header, Stream.Null);
        return header;
    }

    public DecodedPicture Decode(PictureHeader header)
    {
        if (!IsInterlaced || header.Width > NarrowPng.Widest)
        {
            return PictureCodec.For(header.Samples, header.Type).Decode(PictureKind.Png, file);
        }

        using var rows = new MemoryStream();
        CopyRows(header, rows);
        return NarrowPng.Decode(chunks, rows.ToArray(), header, BitsPerPixel);
    }

    public ImageMetadata ReadMetadata() => new()
    {
        PngChunks = [.. chunks.Where(chunk => chunk.Name is "gAMA" or "cHRM" or "sRGB" or "cICP").Select(chunk => chunk with { Data = chunk.Data.ToArray() })],
        IccProfile = Find("iCCP") is { } profile ? ReadProfile(profile.Data) : null,
        Provenance = chunks.Find(chunk => chunk.Name == "iTXt" && chunk.Data.Span.StartsWith(SoftwareKey)) is { } software
            ? Product.AsProvenance(Encoding.UTF8.GetString(software.Data.Span[SoftwareKey.Length..]))
            : null,
    };

    private static uint? PerMetre(double size, string unit) =>
        Calibration.Convert(1, "m", unit) / size is >= 1 and <= int.MaxValue and var count ? (uint)Math.Round(count) : null;

    private static byte[] ReadProfile(ReadOnlyMemory<byte> data)
    {
        using var profile = new MemoryStream();
        int start = Math.Min(data.Span.IndexOf((byte)0) + 2, data.Length);
        return Inflate(new MemoryStream(data[start..].ToArray()), profile, Limits.MetadataBytes) <= Limits.MetadataBytes
            ? profile.ToArray()
            : throw new NotSupportedException($"its colour profile is over the limit of {Limits.MetadataBytes} bytes. Export it without one");
    }

    // Stops once more than is wanted has come.
    private static long Inflate(Stream packed, Stream destination, long wanted)
    {
        using var inflate = new ZLibStream(packed, CompressionMode.Decompress);
        byte[] buffer = new byte[1 << 16];
        long total = 0;
        for (int count; total <= wanted && (count = inflate.Read(buffer)) > 0; total += count)
        {
            destination.Write(buffer, 0, count);
        }

        return total;
    }

    /// <summary>Inflates all rows, and refuses a file that ends before them.</summary>
    private void CopyRows(PictureHeader header, Stream destination)
    {
        long wanted = (IsInterlaced ? PngPass.Interlaced : PngPass.Plain).Sum(pass => pass.Bytes(header, BitsPerPixel));
        var packed = new MemoryStream(file.Length);
        foreach (PngChunk chunk in chunks)
        {
            packed.Write(chunk.Name == "IDAT" ? chunk.Data.Span : []);
        }

        packed.Position = 0;
        if (Inflate(packed, destination, wanted) < wanted)
        {
            throw new EndOfStreamException();
        }
    }

    private PngChunk? Find(string name) => chunks.Find(chunk => chunk.Name == name);
}
