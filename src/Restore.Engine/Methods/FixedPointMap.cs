namespace Restore.Engine;

/// <summary>An averaged map, one layer of the fixed-point iteration. Derive from it to add your own.</summary>
public abstract class FixedPointMap
{
    /// <summary>The alpha for which the map is (1 - alpha) I + alpha N with N nonexpansive: 1/2 for a prox, 1 for a reflection.</summary>
    public abstract double Averaging { get; }

    /// <summary>Replaces x by its image. The map may vary with the iteration, and may make errors that are summable.</summary>
    /// <param name="x">The point.</param>
    /// <param name="iteration">Counted from 0.</param>
    public abstract void Apply(Tensor x, int iteration);
}

/// <summary>A map given as a lambda, so that a method can state its layers in place.</summary>
internal sealed class Layer(double averaging, Action<Tensor, int> apply) : FixedPointMap
{
    public override double Averaging => averaging;

    public static Layer Prox(Function f, double step) => new(0.5, (x, _) => f.Prox(x, step, x));

    public override void Apply(Tensor x, int iteration) => apply(x, iteration);
}
