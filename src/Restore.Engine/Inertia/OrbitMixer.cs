
namespace Restore.Engine.Inertia;

/// <summary>Mixes the last few iterates with weights that sum to 1.</summary>
/// <remarks>
/// The theorems on inertia ask that the squared moves be summable, which no choice of weights ensures for a
/// general map. A guarded mixer therefore drops inertia when the residual rises, until plain steps have set a new low.
/// </remarks>
internal abstract class OrbitMixer(Tensor[] state, int depth, bool guarded) : Mixer
{
    private const double AllowedRise = 4;
    private const double NewLow = 0.5;
    private const int FreeIterations = 15;

    // For each part of the state, a ring of its last iterates.
    private readonly Tensor[][] rings = [.. state.Select(part => Enumerable.Range(0, depth + 1).Select(_ => part.Copy()).ToArray())];
    private double lowest = double.PositiveInfinity;
    private bool suspended;

    public override void Mix(int n)
    {
        if (IsChecked(n))
        {
            Guard(n);
        }

        for (int i = 0; i < state.Length; i++)
        {
            Tensor x = state[i];
            Tensor latest = Past(i, n, 0);
            latest.Set(x);
            for (int age = 1; age <= depth && !suspended; age++)
            {
                x.Set(1, x, Weight(n, age), Past(i, n, age), -Weight(n, age), latest);
            }

            if (IsChecked(n + 1))
            {
                // The oldest slot is free until the next call, which compares the step's result with its start.
                Past(i, n + 1, 0).Set(x);
            }
        }
    }

    /// <summary>The weight of x_(n - age) in iteration n.</summary>
    protected abstract double Weight(int n, int age);

    private bool IsChecked(int n) => guarded && n >= FreeIterations && n % Readback.Period == 0;

    private Tensor Past(int part, int n, int age) => rings[part][(n - age + depth + 1) % (depth + 1)];

    private void Guard(int n)
    {
        double residual = 0;
        for (int i = 0; i < state.Length; i++)
        {
            residual += state[i].SquaredDistance(Past(i, n, 0));
        }

        suspended = residual > lowest * (suspended ? NewLow : AllowedRise);
        lowest = suspended ? lowest : Math.Min(lowest, residual);
    }
}
