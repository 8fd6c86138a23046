using Restore.Engine.Functions;

namespace Restore.Engine.Methods;

/// <summary>
/// The step search of the forward-backward methods. It tests gradients, not values: by convexity
/// (x+ - x) . (grad g(x+) - grad g(x)) bounds the Bregman distance of g, and it keeps its digits in float32.
/// </summary>
internal static class Backtracking
{
    private const int MostTrials = 200;
    private const double Growth = 1.1;
    private const double RoundingSquared = 1e-13;

    /// <summary>The entropy whose domain a start must lie in for the gradient to exist.</summary>
    public static Entropy Domain(SmoothSplit split) =>
        split.Smooth.Any(part => part.F is Separable { NeedsPositive: true } f && f.Shift == default)
            ? Entropy.Shannon
            : Entropy.Euclidean;

    /// <summary>Whether step * bend is within the room that the distance gives. With room to spare, the next step is longer.</summary>
    public static bool Accepts(double bend, double room, ref double step, Tensor x, Tensor from)
    {
        if (step * bend <= room && double.IsFinite(room))
        {
            bool hasRoomToSpare = room > 0 && 2 * step * bend < room;
            if (hasRoomToSpare)
            {
                step *= Growth;
            }

            return true;
        }

        // A move at the level of rounding says nothing about curvature.
        return x.SquaredDistance(from) <= RoundingSquared * from.Dot(from);
    }

    public static double Shorter(double step, int trials) => trials < MostTrials
        ? step / 2
        : throw new DivergenceException(
            "No step lowers the objective, because its gradient is not finite. Start inside the domain of every term.");
}
