using Restore.Engine.Operators;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Engine;

/// <summary>A linear map between tensors. Derive from it to add your own. A result is never the same tensor as the argument.</summary>
public abstract class LinearOperator
{
    internal static LinearOperator Identity { get; } = new Chain([]);

    internal bool IsIdentity => this == Identity;

    /// <summary>The c for which L L* = c I, if there is one. A function of such an operator keeps its prox.</summary>
    public virtual double? FrameBound => null;

    internal virtual bool IsUsersOwn => GetType().Assembly != typeof(LinearOperator).Assembly;

    /// <summary>Whether L* L is a periodic convolution, so that <see cref="AddGram"/> works.</summary>
    internal virtual bool IsCirculant => false;

    /// <summary>Whether <see cref="AddGram"/> gives a convolution that is near enough to L* L to speed up a solver.</summary>
    internal virtual bool IsNearlyCirculant => IsCirculant;

    /// <summary>Whether no entry is negative and no column sums to more than the norm bound, as with a blur.</summary>
    internal virtual bool IsPositive => false;

    /// <summary>The periodic convolution with a kernel whose centre is index n / 2 on each axis.</summary>
    public static LinearOperator Blur(Volume kernel) => new Blur(kernel ?? throw new ArgumentNullException(nameof(kernel)));

    /// <summary>A blur that spreads each point by the PSF of its own place.</summary>
    public static LinearOperator VaryingBlur(VaryingPsf psf) => new VaryingBlur(psf ?? throw new ArgumentNullException(nameof(psf)));

    /// <summary>Forward differences, one component for each axis, slowest first.</summary>
    public static LinearOperator Gradient() => new Derivative(order: 1, zScale: 1);

    /// <summary>Second differences, whose length at a pixel is the Frobenius norm of the Hessian.</summary>
    public static LinearOperator Hessian() => new Derivative(order: 2, zScale: 1);

    /// <summary>The coefficients in Daubechies' orthonormal four-tap wavelet basis.</summary>
    public static LinearOperator Wavelet(int levels = 4) =>
        levels is >= 1 and <= 20 ? new Wavelet(levels) : throw new InvalidInputException($"A wavelet needs 1 to 20 levels, not {levels}.");

    /// <summary>Multiplies each pixel by a number: 0 leaves it out.</summary>
    public static LinearOperator Mask(Volume weights) => new Mask(weights ?? throw new ArgumentNullException(nameof(weights)));

    /// <summary>Picks one of several unknowns, counted from 0.</summary>
    public static LinearOperator Unknown(int index) => new Unknown(index);

    /// <summary>Adds the results of several operators.</summary>
    public static LinearOperator Sum(params IEnumerable<LinearOperator> operators) =>
        operators.ToArray() is [_, ..] summands ? new OperatorSum(summands) : throw new InvalidInputException("A sum needs at least one operator.");

    /// <summary>This operator, followed by another.</summary>
    public LinearOperator Then(LinearOperator following) => Chain.Of([.. Chain.Links(this), .. Chain.Links(following)]);

    /// <summary>An upper bound of the operator norm on a grid.</summary>
    public abstract double NormBound(Shape shape);

    /// <summary>The size of the result for an argument of the given size. It is the same by default.</summary>
    public virtual (Shape Shape, int Components) Range(Shape shape, int components) => (shape, components);

    /// <summary>Writes L x.</summary>
    public abstract void Apply(Tensor x, Tensor result);

    /// <summary>Writes L* y.</summary>
    public abstract void Adjoint(Tensor y, Tensor result);

    /// <summary>How many pixels of margin an open boundary needs on an axis.</summary>
    internal virtual int Reach(int axis) => 0;

    /// <summary>The operator for a grid in which a margin follows the image.</summary>
    internal virtual LinearOperator WithMarginAfter(Shape image) => this;

    /// <summary>Throws <see cref="InvalidInputException"/> if the operator holds an array of another shape.</summary>
    internal virtual void Check(Shape shape)
    {
    }

    /// <summary>Adds weight times the transfer function of L* L to a real multiplier.</summary>
    internal virtual void AddGram(FourierPlan plan, Tensor multiplier, double weight) => multiplier.Add(weight, 1);

    /// <summary>A new tensor of zeros of the size of L x.</summary>
    internal Tensor CreateRange(Tensor x)
    {
        var (shape, components) = Range(x.Shape, x.Components);
        return x.Workspace.Create(shape, components);
    }

    /// <summary>L x, in a temporary.</summary>
    internal Loan Image(Tensor x, out Tensor image)
    {
        var (shape, components) = Range(x.Shape, x.Components);
        Loan loan = x.Workspace.Borrow(shape, components, out image);
        Apply(x, image);
        return loan;
    }

    /// <summary>result += scale L* y.</summary>
    internal void AddAdjoint(Tensor y, double scale, Tensor result)
    {
        using Loan loan = result.Borrow(out Tensor part);
        Adjoint(y, part);
        result.Add(scale, part);
    }
}
