using System.Diagnostics;
using Restore.Engine.Inertia;
using Restore.Engine.Methods;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Engine.Solving;

/// <summary>Who hears about the iterations, and who can end them.</summary>
internal readonly record struct RunMonitor(IProgress<Headway>? Progress = null, CancellationToken Cancellation = default);

/// <summary>Runs any method: memory, the stopping rule, the guard against divergence, progress and cancellation.</summary>
internal sealed class Driver
{
    public const int StoppingPeriod = Readback.Period, DivergencePeriod = 5 * Readback.Period;

    private readonly Plan plan;
    private readonly SettlingRule? settling;
    private readonly int period;
    private readonly Tensor[] state, watched;
    private readonly Mixer? mixer;
    private readonly Stopwatch clock = new();
    private Tensor[]? earlier;

    /// <param name="plan">The method.</param>
    /// <param name="start">The first iterate.</param>
    /// <param name="isInDomain">Whether it is known to lie strictly within the domain of the method's entropy.</param>
    /// <param name="settling">What a run must show besides a small change, if anything.</param>
    public Driver(Plan plan, Tensor start, bool isInDomain = false, SettlingRule? settling = null)
    {
        this.plan = plan;
        this.settling = settling;
        period = Math.Max(StoppingPeriod, plan.Cycle);
        clock.Start();
        if (!isInDomain)
        {
            plan.Entropy.Admit(start);
        }

        Iteration = plan.Begin(start);
        state = Iteration.State;
        watched = settling is null ? Iteration.Watched : [Iteration.Estimate];
        mixer = plan.Memory?.Begin(state);
        clock.Stop();
    }

    public Iteration Iteration { get; }

    public Tensor Estimate => Iteration.Estimate;

    public int Count { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>Weights that confine the stopping rule to the pixels that matter, for a method that watches its estimate.</summary>
    public Tensor? Focus { get; init; }

    /// <summary>Runs after each iteration, with the clock stopped.</summary>
    public Action<Driver>? Observer { get; set; }

    /// <summary>Goes on for at most <paramref name="iterations"/> more, of <paramref name="planned"/> in all if others follow.</summary>
    public Outcome Run(int iterations, double tolerance, RunMonitor monitor = default, string stage = "iterating", int? planned = null)
    {
        Require.NotNegative(tolerance, "The tolerance");
        StopReason? stop = null;
        int expected = iterations;
        double lastChange = double.NaN;
        clock.Start();
        if (tolerance > 0)
        {
            Remember();
        }

        for (int done = 1; done <= iterations && stop is null; done++)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            Step();
            if (tolerance > 0 && done % period == 0)
            {
                double change = Change();
                stop = settling is null ? (change <= tolerance ? StopReason.Tolerance : null) : settling.Judge(this, change <= tolerance, tolerance);
                if (change < lastChange)
                {
                    // The guess is that the change goes on falling at the same rate.
                    double remaining = change > 0 ? period * Math.Log(tolerance / change) / Math.Log(change / lastChange) : 0;
                    expected = (int)Math.Clamp(done + remaining, done, iterations);
                }

                lastChange = change;
            }
            else if (tolerance == 0 && Count % DivergencePeriod == 0)
            {
                Finite(Estimate.Dot(Estimate));
            }

            monitor.Progress?.Report(new(stage, Count, planned ?? Count + Math.Max(0, expected - done)));
        }

        // A device would have to be waited for, so this is left to the last run.
        if (planned is null)
        {
            Finite(Estimate.Dot(Estimate));
        }

        clock.Stop();
        return new(plan.Method, Count, stop ?? settling?.Standing ?? StopReason.Iterations, Seconds, plan.Warnings);
    }

    /// <summary>By how much the present state misses the conditions for a minimum. Null for a method that states none.</summary>
    public double? Residual(ProblemScale scale, bool withinDomain = true)
    {
        double? residual = (Iteration.Conditions() ?? plan.Conditions)?.Residual(Estimate, scale, plan.Entropy, withinDomain);
        Iteration.StateChanged();
        return residual;
    }

    /// <summary>Offers the stopping rule's copies and the method's arrays to other users of the workspace. No iteration may follow.</summary>
    public void Release()
    {
        Array.ForEach(earlier ?? [], Estimate.Workspace.Recycle);
        earlier = null;
        Iteration.Release();
    }

    public void Step()
    {
        plan.Schedule?.Invoke(Count, Iteration);
        if (mixer is not null)
        {
            mixer.Mix(Count);
            Iteration.StateChanged();
        }

        int n = Count;
        Count++;
        Iteration.Advance(n);
        if (Observer is not null)
        {
            Estimate.Backend.Finish();
            clock.Stop();
            Observer(this);
            Iteration.StateChanged();
            Estimate.Backend.Finish();
            clock.Start();
        }
    }

    private void Remember()
    {
        earlier ??= [.. watched.Select(tensor => tensor.Like())];
        for (int i = 0; i < watched.Length; i++)
        {
            earlier[i].Set(watched[i]);
        }
    }

    /// <summary>The mean relative change per iteration since the last call.</summary>
    private double Change()
    {
        double moved = 0, size = 0;
        for (int i = 0; i < watched.Length; i++)
        {
            Operand focus = Focus is not null && watched[i] == Estimate ? Focus : (Operand)1;
            moved += default(WeightedDistance).Over(watched[i], earlier![i], focus);
            size += default(WeightedDistance).Over(watched[i], 0, focus);
        }

        Remember();
        return Finite(moved + size) == 0 ? 0 : Math.Sqrt(moved / size) / period;
    }

    private double Finite(double value) => double.IsFinite(value)
        ? value
        : throw new DivergenceException(
            $"{plan.Method} diverged within {Count} iterations. Use a smaller step or relaxation, less memory, or another method.");
}
