namespace Restore.Engine.Methods;

/// <summary>A map given as a lambda, so that a method can state its layers in place.</summary>
internal sealed class Layer(double averaging, Action<Tensor, int> apply) : FixedPointMap
{
    public override double Averaging => averaging;

    public static Layer Prox(Function f, double step) => new(0.5, (x, _) => f.Prox(x, step, x));

    public override void Apply(Tensor x, int iteration) => apply(x, iteration);
}
