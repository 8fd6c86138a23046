using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>The description that Python's tifffile writes: {"shape": [2, 5, 64, 64], "axes": "CZYX"}.</summary>
/// <remarks>Nearly every TIFF from Python has one, so its two values are picked out without loading a JSON library.</remarks>
internal static class ShapedStack
{
    public static bool Describes(string text) => text.StartsWith('{') && text.Contains("\"shape\"", StringComparison.Ordinal);

    /// <summary>Cuts like pages where each array begins, unless all arrays have one shape and so form a stack.</summary>
    public static List<List<int>> Arrays(List<int> alike, TiffPages pages)
    {
        List<List<int>> arrays = [];
        HashSet<string?> shapes = [];
        foreach (int index in alike)
        {
            if (pages.DirectoryAt(index).Text(TiffTag.Description) is { } text && Describes(text))
            {
                shapes.Add(Between(text, "shape", '[', ']'));
                arrays.Add([]);
            }

            if (arrays.Count == 0)
            {
                return [alike];
            }

            arrays[^1].Add(index);
        }

        return shapes.Count > 1 ? arrays : [alike];
    }

    public static TiffStack Read(string text, InputFile file, TiffPages pages)
    {
        TiffPixels pixels = pages[pages.Main[0]].Pixels;
        double[] shape = NumberList.Parse(Between(text, "shape", '[', ']') ?? "") ?? [];
        string? named = Between(text, "axes", '"', '"');
        string axes = named is not null && named.Length == shape.Length ? named.ToUpperInvariant() : new string('?', shape.Length);

        // The last axes make up one page, and those before them run over pages.
        int outer = shape.Length;
        double inPage = 1;
        double wanted = (double)pixels.Height * pixels.Width * pixels.Samples;
        while (outer > 0 && inPage < wanted)
        {
            outer--;
            inPage *= shape[outer];
        }

        if (inPage != wanted || !Array.TrueForAll(shape, double.IsInteger))
        {
            // The description was copied from another image, or is some other program's.
            return TiffStack.Plain(pages);
        }

        var stack = new TiffStack(axes[..outer].Replace('S', 'C'), Array.ConvertAll(shape[..outer], length => (long)length), pages.Main);
        if (pages.Main.Count > stack.Planes && pages.Main.Count % stack.Planes == 0)
        {
            // Arrays that were appended one by one.
            stack = stack with { Names = "?" + stack.Names, Lengths = [pages.Main.Count / stack.Planes, .. stack.Lengths] };
        }

        int sampleAxis = axes.AsSpan(outer).IndexOfAny('T', 'Z');
        return stack.Checked(file, pages) with
        {
            SampleAxis = pixels.Samples > 1 && sampleAxis >= 0 ? axes[outer + sampleAxis] : 'C',
            MayMislabelAlpha = pixels is { Samples: 4, Photometric: TiffPhotometric.Rgb },
        };
    }

    private static string? Between(string text, string key, char open, char close)
    {
        int at = text.IndexOf($"\"{key}\"", StringComparison.Ordinal);
        string rest = at < 0 ? "" : text[(at + key.Length + 2)..].TrimStart(' ', ':', '\n');
        return rest.StartsWith(open) && rest.IndexOf(close, 1) is > 0 and var end ? rest[1..end] : null;
    }
}
