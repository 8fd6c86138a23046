using Restore.Engine.Images;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Functions;

/// <summary>
/// scale sum_i weights_i h(|v_i|), where v_i holds the components of pixel i, and h(t) is t^2 / (2 rho)
/// up to rho and t - rho / 2 beyond. Glaudin, example 5.26.
/// </summary>
internal sealed class GroupNorm(double rho, double scale) : Function
{
    public override string Name => rho > 0 ? "huber-l21" : "l21";

    public float Rho => (float)rho;

    public double Scale => scale;

    public Field Weights { get; init; } = 1;

    public override double? Lipschitz => rho > 0 ? scale * Weights.Largest() / rho : null;

    public override bool HasProx => true;

    public override bool HasSubgradient => true;

    internal override double? LooseSize => rho;

    public override double Value(Tensor x) => scale * new PixelNormValue(x.Components, Rho).Over(x, Weights.On(x));

    public override void Gradient(Tensor x, Tensor result) => new PixelNormSlope(x.Components, Rho, (float)scale).Run(result, x, Weights.On(x));

    public override void Prox(Tensor x, double step, Tensor result) =>
        new PixelNormProx(x.Components, Rho, (float)(step * scale)).Run(result, x, Weights.On(x));
}
