using Restore.Engine.Imaging.Speckle;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>The shapes of the detail that is sought. Coarse speckle has wider ones.</summary>
internal static class Templates
{
    /// <summary>Every stride divides this, so tiles whose corners lie on its multiples try the same places.</summary>
    public const int Period = 8;

    public const int LongestLine = 64, WidestShape = 13;

    // In white speckle. Each further pixel of the grain's length adds one.
    private const int WidestTarget = 4, WidestLine = 3;

    private const int PlacesPerLength = 4;

    private static readonly int[] Sizes = [1, 2, 3, 4, 6, 9, WidestShape];

    // The longest go first, since they beat most others.
    private static readonly int[] LineLengths = [LongestLine, 32, 16, 8];

    // Only the box that fits a target best may count, or it would spread. The segments of a road must all count, though
    // some are plainer.
    private static readonly Rules OfTargets = new(Threshold: 12, Lead: 5, LeadShare: 0);
    private static readonly Rules OfLines = new(Threshold: 13, Lead: 1, LeadShare: 0.4f);

    public static int LargestTarget(SpeckleGrain grain, int axis) => UpTo(WidestTarget, grain, axis)[^1];

    public static IEnumerable<Template> Targets(SpeckleGrain grain) => Boxes(grain, OfTargets);

    public static IEnumerable<Template> BrightTargets(SpeckleGrain grain, double leastRatio = 1) =>
        Boxes(grain, OfTargets with { FindsDark = false, LeastBrightRatio = leastRatio });

    /// <summary>Straight segments, in so many directions that one of them stays within half a pixel of any line.</summary>
    public static IEnumerable<Template> Lines(SpeckleGrain grain)
    {
        foreach (int length in LineLengths)
        {
            foreach (bool isTurned in (bool[])[false, true])
            {
                int[] widths = UpTo(WidestLine, grain, isTurned ? 1 : 2);
                int stride = Math.Min(length / PlacesPerLength, Period);
                for (int drift = -length; drift <= length; drift += 2)
                {
                    yield return new(Spine(length, drift), widths, stride, isTurned, OfLines);
                }
            }
        }
    }

    private static IEnumerable<Template> Boxes(SpeckleGrain grain, Rules rules) => UpTo(WidestTarget, grain, 1)
        .Select(height => new Template(new int[height], UpTo(WidestTarget, grain, 2), Stride: 1, IsTurned: false, rules));

    private static int[] UpTo(int widest, SpeckleGrain grain, int axis) =>
        Array.FindAll(Sizes, size => size <= widest + grain.Length(axis) - 1);

    private static int[] Spine(int length, int drift)
    {
        int[] spine = new int[length];
        for (int row = 0; row < length; row++)
        {
            spine[row] = (int)Math.Round((double)drift * row / length, MidpointRounding.AwayFromZero);
        }

        return spine;
    }
}
