using Restore.Engine.Problems;

namespace Restore.Engine.Solving;

/// <summary>
/// Asks more of a run that has stopped changing: a short step stops it too. Its conditions must hold to within the root of the
/// tolerance, and its moves must die out fast enough to sum to no more than that.
/// </summary>
/// <param name="scale">The problem's.</param>
internal sealed class SettlingRule(ProblemScale scale)
{
    // A window is this share of the run so far.
    private const double WindowShare = 0.08;
    private const int ShortestWindow = 5;

    // A smaller move is rounding.
    private const double Rounding = 5e-7;

    // A quiet run has stalled if its residual has not fallen to this share in so many iterations, nor in half of the run.
    private const double Progress = 0.9;
    private const int Patience = 300;

    private Tensor? anchor;
    private int? anchoredAt;
    private int window, improvedAt;
    private double lastMove, leastResidual = double.PositiveInfinity;

    /// <summary>What the run would have to be called if it ended now.</summary>
    public StopReason Standing { get; private set; } = StopReason.Iterations;

    public static double ResidualFor(double tolerance) => Math.Sqrt(tolerance);

    /// <summary>Null while the run should go on.</summary>
    /// <param name="driver">The run.</param>
    /// <param name="isQuiet">Whether its change is within the tolerance.</param>
    /// <param name="tolerance">That.</param>
    public StopReason? Judge(Driver driver, bool isQuiet, double tolerance)
    {
        double allowed = ResidualFor(tolerance);
        double residual = isQuiet ? driver.Residual(scale) ?? 0 : double.PositiveInfinity;
        Standing = isQuiet && residual > allowed ? StopReason.Stalled : StopReason.Iterations;
        if (residual <= allowed)
        {
            return HasDiedOut(driver, allowed) ? StopReason.Tolerance : null;
        }

        anchoredAt = null;
        if (!isQuiet || residual < Progress * leastResidual)
        {
            leastResidual = residual;
            improvedAt = driver.Count;
        }

        return driver.Count - improvedAt > Math.Max(Patience, improvedAt) ? StopReason.Stalled : null;
    }

    /// <summary>Whether the moves over equal windows, summed as a geometric series, stay within a share of the estimate.</summary>
    private bool HasDiedOut(Driver driver, double allowed)
    {
        Tensor x = driver.Estimate;
        anchor ??= x.Like();
        if (anchoredAt is null)
        {
            window = Math.Max(ShortestWindow, (int)(WindowShare * driver.Count));
            lastMove = 0;
        }
        else if (driver.Count < anchoredAt + window)
        {
            return false;
        }
        else
        {
            double move = Math.Sqrt(x.SquaredDistance(anchor) / (x.Shape.Count * x.Components)) / scale.SizeAt(x);
            bool isSmall = move <= Rounding || (move < lastMove && move * move / (lastMove - move) <= allowed);
            lastMove = move;
            if (isSmall)
            {
                return true;
            }
        }

        anchor.Set(x);
        anchoredAt = driver.Count;
        return false;
    }
}
