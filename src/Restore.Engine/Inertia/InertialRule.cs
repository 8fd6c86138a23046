namespace Restore.Engine.Inertia;

/// <summary>x_n + (n - 1) / (n + alpha) (x_n - x_n-1): Glaudin (2.8).</summary>
internal sealed class InertialRule(string text, double alpha, bool guarded) : MemoryRule(text)
{
    /// <summary>For the inertial forward-backward method, whose own theorem needs no guard.</summary>
    public InertialRule Unguarded => new(ToString(), alpha, guarded: false);

    internal override double Room => 2.0 / 3;

    internal override Mixer Begin(Tensor[] state) => new Orbit(state, alpha, guarded);

    private sealed class Orbit(Tensor[] state, double alpha, bool guarded) : OrbitMixer(state, 1, guarded)
    {
        protected override double Weight(int n, int age) => age == 0 ? 1 + (n - 1) / (n + alpha) : -(n - 1) / (n + alpha);
    }
}
