using Restore.Engine.Functions;
using Restore.Engine.Images;
using Restore.Kernels.Pointwise;

namespace Restore.Engine;

/// <summary>
/// A convex function of a tensor. It offers what it can, and each method asks for what it needs.
/// Derive from it to add your own. Wherever there is a result, it may be the same tensor as the argument.
/// </summary>
public abstract partial class Function
{
    /// <summary>What messages call it.</summary>
    public virtual string Name => GetType().Name;

    /// <summary>
    /// A Lipschitz constant of the gradient: infinity if it is differentiable but has none, and null if
    /// <see cref="Gradient"/> is not available.
    /// </summary>
    public virtual double? Lipschitz => null;

    /// <summary>Whether <see cref="Prox(Tensor, double, Tensor)"/> is available.</summary>
    public virtual bool HasProx => false;

    /// <summary>Whether <see cref="Gradient"/> gives at least a subgradient, which is all that <c>subgradient-projection</c> needs.</summary>
    public virtual bool HasSubgradient => Lipschitz is not null;

    /// <summary>Whether it is a sum over pixels and components, whose prox takes a metric and can join a sweep.</summary>
    internal virtual bool IsSeparable => false;

    /// <summary>Whether it holds arrays of the frame's size, and so says nothing past the frame. A user's own is taken to.</summary>
    internal virtual bool IsTiedToFrame => IsUsersOwn;

    /// <summary>Whether its Bregman prox takes a metric that varies.</summary>
    internal virtual bool TakesMetric => IsSeparable;

    /// <summary>The size of argument that its parameters suggest, which counts where no term has a <see cref="Size"/>.</summary>
    internal virtual double? LooseSize => null;

    /// <summary>A typical second derivative, from which default steps take their scale; null if there is none.</summary>
    internal virtual double? Curvature => Lipschitz is > 0 and < double.PositiveInfinity ? Lipschitz : null;

    private bool IsUsersOwn => GetType().Assembly != typeof(Function).Assembly;

    /// <summary>The value. An indicator counts as 0 everywhere, since most methods reach its set only in the limit.</summary>
    public abstract double Value(Tensor x);

    /// <summary>Writes the gradient at x.</summary>
    public virtual void Gradient(Tensor x, Tensor result) => throw new NotSupportedException($"{Name} has no gradient.");

    /// <summary>Writes the p that minimises step f(p) + |p - x|^2 / 2.</summary>
    public virtual void Prox(Tensor x, double step, Tensor result) => throw new NotSupportedException($"{Name} has no proximity operator.");

    /// <summary>The prox with the step step * metric at each pixel. Only a separable function takes a metric that varies.</summary>
    internal virtual void Prox(Tensor x, double step, Operand metric, Tensor result) => Prox(x, step * metric.Constant, result);

    /// <summary>Whether <see cref="BregmanProx(Entropy, Tensor, double, Tensor)"/> is available. For the Euclidean entropy that is the prox.</summary>
    public virtual bool HasBregmanProx(Entropy entropy) => entropy == Entropy.Euclidean && HasProx;

    /// <summary>Writes the p with entropy'(p) + step f'(p) = dual.</summary>
    public virtual void BregmanProx(Entropy entropy, Tensor dual, double step, Tensor result)
    {
        ArgumentNullException.ThrowIfNull(entropy);
        if (IsUsersOwn || !HasBregmanProx(entropy))
        {
            throw new NotSupportedException($"{Name} has no Bregman prox for the {entropy.Name} entropy.");
        }

        BregmanProx(entropy, dual, step, 1, result);
    }

    /// <summary>The same with the step step * metric at each pixel, which may vary only if it <see cref="TakesMetric"/>.</summary>
    internal virtual void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (entropy == Entropy.Euclidean)
        {
            Prox(dual, step, metric, result);
        }
        else
        {
            BregmanProx(entropy, dual, step * metric.Constant, result);
        }
    }

    /// <summary>The typical magnitude of its argument by its data, on a grid of so many pixels. Null if it has none.</summary>
    internal virtual double? Size(long pixels) => null;

    /// <summary>Its part that acts on one unknown, if it is a sum of such parts.</summary>
    internal virtual Function? OfUnknown(int index) => IsSeparable ? this : null;

    /// <summary>The function of x - data or, for a divergence, the one with this observation.</summary>
    internal virtual Function WithData(Field data) => new Translated(this, data);

    /// <summary>Throws <see cref="InvalidInputException"/> if the function cannot take a tensor of this shape.</summary>
    internal virtual void Check(Shape shape)
    {
    }
}
