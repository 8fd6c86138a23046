using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>The shares of a spike's excess that every real spot spills at least.</summary>
/// <param name="Spill">For <see cref="Spike.Spill"/>.</param>
/// <param name="WidestSpill">For <see cref="Spike.WidestSpill"/>.</param>
internal sealed record SpillLimits(double Spill, double WidestSpill)
{
    // A real spot may be this much sharper than the PSF.
    private const double Allowance = 2;

    // Lesser bumps on a PSF may be its noise.
    private const double LeastShareOfPeak = 0.1;

    /// <summary>Of any optics: a spot 0.7 pixels wide, in the middle of a pixel, spills 0.05.</summary>
    public static SpillLimits OfSharpestSpot { get; } = new(0.04, 0);

    /// <summary>Of optics whose spots are a few pixels wide.</summary>
    public static SpillLimits OfWideSpot { get; } = new(0.7, 0);

    public static SpillLimits Of(Volume? psf)
    {
        if (psf is null)
        {
            return OfWideSpot;
        }

        Volume slice = PsfGrid.InFocus(psf);
        Volume spot = PsfGrid.Reframe(slice, new(slice.Shape.Height + 2 * Spike.Reach, slice.Shape.Width + 2 * Spike.Reach));
        double leastExcess = LeastShareOfPeak * PsfGrid.Peak(spot).Value;
        double spill = OfWideSpot.Spill, widest = OfWideSpot.Spill;
        for (int i = 0; i < spot.Pixels.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, spot.Shape.Width);
            if (spot.Pixels[i] > leastExcess && Spike.At(spot, 0, y, x) is { } spike && spike.Excess > leastExcess)
            {
                spill = Math.Min(spill, spike.Spill / spike.Excess / Allowance);
                widest = Math.Min(widest, spike.WidestSpill / spike.Excess / Allowance);
            }
        }

        return new(spill, widest);
    }

    public SpillLimits AtMost(SpillLimits other) => new(Math.Min(Spill, other.Spill), Math.Min(WidestSpill, other.WidestSpill));

    /// <summary>Whether a spike spills less than any real spot, by a margin.</summary>
    public bool Exclude(Spike spike, double margin) =>
        Math.Abs(spike.Spill) + margin < Spill * spike.Excess || Math.Abs(spike.WidestSpill) + margin < WidestSpill * spike.Excess;
}
