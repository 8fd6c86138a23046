namespace Restore.Engine.Inertia;

/// <summary>Fixed weights of x_n, x_n-1, ...: Glaudin (3.29) for means and (3.31) for order-3 inertia.</summary>
internal sealed class AffineRule(string text, double[] weights) : MemoryRule(text)
{
    internal override bool Extrapolates => weights[0] > 1 || weights.Any(weight => weight < 0);

    internal override double Room
    {
        get
        {
            double amplification = Extrapolates ? weights.Select((weight, age) => age % 2 == 0 ? weight : -weight).Sum() : 1;
            return (1 + 1 / Math.Max(1, amplification)) / 2;
        }
    }

    internal override Mixer? Begin(Tensor[] state) =>
        weights.Length == 1 ? null : new Orbit(state, weights, weights.Length - 1, Extrapolates);

    private sealed class Orbit(Tensor[] state, double[] weights, int depth, bool guarded) : OrbitMixer(state, depth, guarded)
    {
        protected override double Weight(int n, int age) => weights[age];
    }
}
