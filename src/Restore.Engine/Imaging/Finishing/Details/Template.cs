using Restore.Engine.Imaging.Speckle;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>When a kind of shape is believed. Evidence is the logarithm of a likelihood ratio.</summary>
/// <param name="Threshold">The evidence at which belief begins.</param>
/// <param name="Lead">A detection is beaten by a rival that has so much more evidence.</param>
/// <param name="LeadShare">The share of the rival's own evidence that is added to that.</param>
internal sealed record Rules(double Threshold, float Lead, float LeadShare)
{
    public bool FindsDark { get; init; } = true;

    public double LeastBrightRatio { get; init; } = 1;
}

/// <summary>
/// Shapes that have one spine, a pixel in each of some rows, and that differ in how wide they are to the right of it.
/// </summary>
/// <param name="Spine">The column of each row's first pixel, counted from that of the top row.</param>
/// <param name="Widths">From the narrowest up.</param>
/// <param name="Stride">The rows from one place where they are tried to the next.</param>
/// <param name="IsTurned">Whether its rows are the image's columns.</param>
/// <param name="Rules">When they are believed.</param>
internal sealed record Template(int[] Spine, int[] Widths, int Stride, bool IsTurned, Rules Rules)
{
    /// <summary>How many independent pixels the shape of a width is worth.</summary>
    public double Samples(int width, SpeckleGrain grain)
    {
        int along = IsTurned ? 2 : 1;
        int across = IsTurned ? 1 : 2;
        double covariance = Spine.Length * grain.Overlap(across, width);
        for (int lag = 1; lag <= Math.Min(grain.Reach(along), Spine.Length - 1); lag++)
        {
            // A straight spine moves by one of two neighbouring amounts over a lag.
            double shift = Math.Abs((double)Spine[^1] * lag / (Spine.Length - 1));
            double less = grain.Overlap(across, width, (int)shift);
            double more = grain.Overlap(across, width, (int)shift + 1);
            covariance += 2 * (Spine.Length - lag) * grain.At(along, lag) * double.Lerp(less, more, shift % 1);
        }

        double area = Spine.Length * width;
        return area * area / Math.Max(covariance, area);
    }
}
