using System.Numerics;

namespace Restore.Engine.Imaging.Camera.Clipping;

/// <summary>
/// Finds the level at which a scene was clipped: its highest value is then far more common than those just under
/// it.
/// </summary>
internal static class PileUp
{
    // How many times as common. Less will do where the value is the top of a converter's range.
    private const double LeastExcess = 4, LeastExcessAtFullScale = 2;

    // Where the next values have ties too, a few more prove nothing.
    private const double TiesByChance = 4;
    private const int LeastBits = 8, MostBits = 16;

    // Shares of the range of values, counted down from the top.
    private const double NearTop = 0.06, VeryNearTop = 0.006;

    // Under a clip a tenth of the near values are very near, and few of the pixels beside the top are.
    private const double MostShareOfNear = 0.15, MostShareOfBeside = 0.4;
    private const int LeastFlatPixels = 20, LeastPixelsOfBareTop = 100;

    /// <summary>Reads the whole scene, a piece at a time, since a single star may be all that is clipped.</summary>
    /// <returns>Null if nothing piles up under the saturation level that is known.</returns>
    public static double? Find(Scene scene, double? known, Func<InputImages[]> sample, CancellationToken cancellation)
    {
        var top = new TopValues();
        for (int frame = 0; frame < scene.Frames; frame++)
        {
            foreach (Region piece in scene.Pieces)
            {
                cancellation.ThrowIfCancellationRequested();
                top.Add(scene.Read(frame, piece).Pixels.Pixels);
                if (top.Highest >= known)
                {
                    return null;
                }
            }
        }

        double? next = top.CountOfNext;
        double chance = next > 1 ? TiesByChance : 0;
        double? least = IsFullScale(top.Highest) ? LeastExcessAtFullScale * next : LeastExcess * next + chance;
        return top.CountOfHighest >= least && !IsFlatTop(sample(), top.Highest) ? Shortest(top.Highest) : null;
    }

    /// <summary>Whether a value is all ones in binary, perhaps shifted left.</summary>
    private static bool IsFullScale(float value)
    {
        if (value is < 1 or > ushort.MaxValue || !float.IsInteger(value))
        {
            return false;
        }

        uint ones = (uint)value >> BitOperations.TrailingZeroCount((uint)value);
        return BitOperations.IsPow2(ones + 1) && BitOperations.PopCount(ones) is >= LeastBits and <= MostBits;
    }

    /// <summary>
    /// A clip cuts through a slope. The flat top of a clean picture has no values near it, or has them crowding up to
    /// it.
    /// </summary>
    private static bool IsFlatTop(InputImages[] sample, float top)
    {
        double range = top - Levels.Measure(sample, new()).Least;
        long atTop = 0, near = 0, veryNear = 0, beside = 0, veryNearBeside = 0;
        foreach (InputImages crop in sample)
        {
            bool followsTop = false;
            foreach (float pixel in crop.Pixels.Pixels)
            {
                if (pixel < top)
                {
                    bool isVeryNear = top - pixel <= VeryNearTop * range;
                    near += top - pixel <= NearTop * range ? 1 : 0;
                    veryNear += isVeryNear ? 1 : 0;
                    beside += followsTop ? 1 : 0;
                    veryNearBeside += followsTop && isVeryNear ? 1 : 0;
                }

                followsTop = pixel == top;
                atTop += followsTop ? 1 : 0;
            }
        }

        bool crowdsUp = veryNear >= LeastFlatPixels && veryNear > MostShareOfNear * near
            && veryNearBeside > MostShareOfBeside * beside;
        return crowdsUp || (near == 0 && atTop >= LeastPixelsOfBareTop);
    }

    /// <summary>The number with the fewest digits that is this pixel in float32.</summary>
    private static double Shortest(float value) => double.Parse(value.ToString("R", null), null);
}
