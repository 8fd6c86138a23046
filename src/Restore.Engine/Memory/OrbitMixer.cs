namespace Restore.Engine;

/// <summary>Mixes the last few iterates with weights that sum to 1.</summary>
/// <remarks>
/// The theorems on inertia ask that the squared moves be summable, which no choice of weights ensures
/// for a general map. A guarded mixer therefore leaves inertia out while they exceed a summable sequence.
/// </remarks>
internal abstract class OrbitMixer(Tensor[] state, int depth, bool guarded) : Mixer
{
    private const double Allowance = 1e4, Decay = 2.1;
    private const int EarlyIterations = 10;

    // For each part of the state, a ring of its last iterates.
    private readonly Tensor[][] rings = [.. state.Select(part => Enumerable.Range(0, depth + 1).Select(_ => part.Copy()).ToArray())];
    private double earlyMove;
    private bool suspended;

    public override void Mix(int n)
    {
        if (guarded && (n <= EarlyIterations || n % Driver.StoppingPeriod == 0))
        {
            Guard(n);
        }

        for (int i = 0; i < state.Length; i++)
        {
            Tensor x = state[i], latest = Past(i, n, 0);
            latest.Set(x);
            for (int age = 1; age <= depth && !suspended; age++)
            {
                x.Set(1, x, Weight(n, age), Past(i, n, age), -Weight(n, age), latest);
            }
        }
    }

    /// <summary>The weight of x_(n - age) in iteration n.</summary>
    protected abstract double Weight(int n, int age);

    private Tensor Past(int part, int n, int age) => rings[part][(n - age + depth + 1) % (depth + 1)];

    private void Guard(int n)
    {
        double move = 0;
        for (int i = 0; i < state.Length; i++)
        {
            move += state[i].SquaredDistance(Past(i, n, 1));
        }

        earlyMove = n <= EarlyIterations ? Math.Max(earlyMove, move) : earlyMove;
        suspended = n > EarlyIterations && move > Allowance * earlyMove / Math.Pow(n, Decay);
    }
}
