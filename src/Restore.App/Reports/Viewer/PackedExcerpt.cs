using System.IO.Compression;

namespace Restore.App.Reports.Viewer;

/// <summary>An excerpt as viewer.js reads it: numbers, and layers of compressed codes.</summary>
internal sealed record PackedExcerpt(string Name, string Frame, byte[] Before, byte[] After, byte[]? Residual)
{
    // A code of 0 is a pixel with no data.
    private const int TopCode = 4095, ResidualZero = 128, CodesPerSigma = 16, MostSampled = 1 << 16;

    // Pieces of base64 join only if they hold a multiple of three bytes.
    private const int BytesPerPiece = 3 << 12;

    // Codes are even in asinh, which is linear within this share of the spread, so faint pixels keep their precision beside a star.
    private const double LinearShare = 0.1;

    /// <param name="excerpt">The pixels.</param>
    /// <param name="sliceSpacing">In pixels.</param>
    public static PackedExcerpt Of(Excerpt excerpt, double sliceSpacing)
    {
        (int depth, int height, int width) = excerpt.After.Shape;
        IEnumerable<float> known = excerpt.Before.Pixels.Concat(excerpt.After.Pixels).Where(float.IsFinite).DefaultIfEmpty();
        int every = (int)(excerpt.After.Shape.Count / MostSampled) | 1;
        float[] sorted = [.. known.Where((_, i) => i % every == 0).Order()];
        double centre = sorted[sorted.Length / 2], least = known.Min(), most = known.Max();
        double soft = Math.Max(LinearShare * (sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 10]), Math.Max(1e-7 * (most - least), float.Epsilon));
        double first = Math.Asinh((least - centre) / soft), last = Math.Asinh((most - centre) / soft);
        double step = last > first ? (last - first) / (TopCode - 1) : 1;
        int Code(float value) => float.IsFinite(value) ? 1 + (int)Math.Round((Math.Asinh((value - centre) / soft) - first) / step) : 0;
        int ResidualCode(float value) => float.IsFinite(value) ? (int)Math.Clamp(Math.Round(ResidualZero + CodesPerSigma * value), 1, byte.MaxValue) : 0;
        string frame = $"""
            "depth":{depth},"height":{height},"width":{width},"bin":{excerpt.Bin},"spacing":{sliceSpacing},
            "z":{excerpt.Place.Z},"y":{excerpt.Place.Y},"x":{excerpt.Place.X},"centre":{centre},"soft":{soft},"first":{first},"step":{step},
            "residualZero":{ResidualZero},"codesPerSigma":{CodesPerSigma}
            """;
        byte[]? residual = excerpt.Residual is null ? null : Packed(excerpt.Residual, ResidualCode);
        return new(excerpt.Name, frame, Packed(excerpt.Before, Code), Packed(excerpt.After, Code), residual);
    }

    /// <summary>In short pieces, so that the text is never held whole.</summary>
    public IEnumerable<string> Json() =>
        Member("before", Before).Concat(Member("after", After)).Concat(Member("residual", Residual)).Prepend("{" + Frame).Append("}");

    private static IEnumerable<string> Member(string name, byte[]? layer) => layer is null
        ? [$",\"{name}\":null"]
        : layer.Chunk(BytesPerPiece).Select(piece => Convert.ToBase64String(piece)).Prepend($",\"{name}\":\"").Append("\"");

    /// <summary>The differences of neighbouring codes: all their low bytes, then all their high ones.</summary>
    private static byte[] Packed(Volume image, Func<float, int> code)
    {
        int count = image.Pixels.Length, previous = 0;
        byte[] bytes = new byte[2 * count];
        for (int i = 0; i < count; i++)
        {
            int next = code(image.Pixels[i]);
            int folded = next >= previous ? 2 * (next - previous) : 2 * (previous - next) - 1;
            bytes[i] = (byte)folded;
            bytes[count + i] = (byte)(folded >> 8);
            previous = next;
        }

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(bytes);
        }

        return packed.ToArray();
    }
}
