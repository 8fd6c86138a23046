using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>How the pages of a TIFF form a stack, and what its description says of them.</summary>
/// <param name="Names">The axes that run over pages, slowest first: T, C, Z, or ? where the file does not say.</param>
/// <param name="Lengths">Their lengths.</param>
/// <param name="Pages">The page of each plane. Where it has one entry for many planes, they follow that page's pixels.</param>
internal sealed record TiffStack(string Names, long[] Lengths, IReadOnlyList<int> Pages)
{
    public string Format { get; init; } = "TIFF";

    /// <summary>What the samples of a pixel are, where the file calls them something other than channels.</summary>
    public char SampleAxis { get; init; } = 'C';

    public Calibration? Calibration { get; init; }

    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    public double? TimeStep { get; init; }

    public FileOptics? Optics { get; init; }

    /// <summary>The path of the file of each plane; empty where all lie in the file that was named.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>Whether the stored numbers are measurements, so that a palette only tints them.</summary>
    public bool IsMeasured { get; init; }

    /// <summary>Whether min-is-white too is only a way to show them.</summary>
    public bool InvertsOnlyTheDisplay { get; init; }

    public IReadOnlyList<byte[]> Tints { get; init; } = [];

    /// <summary>Whether the program that wrote it calls any fourth sample alpha.</summary>
    public bool MayMislabelAlpha { get; init; }

    public long Planes => Product(Lengths);

    public static TiffStack Plain(TiffPages pages) => new("?", [pages.Main.Count], pages.Main);

    /// <summary>Checks that the planes that a description promises exist, as pages or after the only page.</summary>
    public TiffStack Checked(InputFile file, TiffPages pages)
    {
        TiffPage first = pages[Pages[0]];
        bool FitsInFile() => Planes <= (file.Length - first.OffsetOf(0)) / first.Bytes;
        bool AvoidsDirectory() => first.Directory.Offset < first.OffsetOf(0) || first.Directory.Offset >= first.OffsetOf(0) + Planes * first.Bytes;
        bool follow = Pages.Count == 1 && first.IsContiguous() && FitsInFile() && AvoidsDirectory();
        return Planes == Pages.Count || follow ? this : throw Mismatch($"its description promises {Planes} planes and it holds {Pages.Count}, so it is truncated or was edited");
    }

    public static NotSupportedException Mismatch(string cause) =>
        new($"{cause}. Copy or export it again, or read its pages as they come with --axes (ZYX, or YX for one)");

    public static long Product(ReadOnlySpan<long> lengths)
    {
        long product = 1;
        foreach (long length in lengths)
        {
            product = length is >= 1 and <= Limits.Planes && product * length <= Limits.Planes
                ? product * length
                : throw Mismatch($"its description gives a number of planes that is 0 or over the limit of {Limits.Planes}");
        }

        return product;
    }
}
