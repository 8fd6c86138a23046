namespace Restore.Engine.Imaging.Tuning;

/// <summary>The multiples of a guess that trials may choose between.</summary>
internal readonly record struct WeightBounds(double Lowest, double Highest);

/// <summary>Finds the weight that predicts best: in doublings from a guess, and then off a parabola through the last three.</summary>
internal static class WeightSearch
{
    public static WeightBounds Anywhere { get; } = new(1.0 / 256, 256);

    public static double Best(Trials trials, double guess, WeightBounds bounds)
    {
        // A place is the number of doublings from the guess.
        double lowest = Math.Log2(bounds.Lowest), highest = Math.Log2(bounds.Highest);
        double ErrorAt(int place) => trials.Measure(Math.ScaleB(guess, place)).Error;
        double WeightAt(double place) => guess * Math.Pow(2, Math.Clamp(place, lowest, highest)) * trials.WeightFactor;

        int direction = ErrorAt(1) < ErrorAt(0) ? 1 : -1;
        int middle = Math.Max(direction, 0);
        double end = direction > 0 ? highest : lowest;
        if (middle == end)
        {
            return WeightAt(end);
        }

        while (ErrorAt(middle + direction) < ErrorAt(middle) && trials.CanAffordAnother && Math.Abs(middle + direction) < Math.Abs(end))
        {
            middle += direction;
        }

        // If the error is still falling, the lowest point is sought one doubling further at most.
        double behind = ErrorAt(middle - direction), ahead = ErrorAt(middle + direction);
        double bend = behind - 2 * ErrorAt(middle) + ahead;
        double onward = bend > 0 ? Math.Min((behind - ahead) / (2 * bend), 2) : 2 * Math.Sign(behind - ahead);
        return WeightAt(middle + direction * onward);
    }
}
