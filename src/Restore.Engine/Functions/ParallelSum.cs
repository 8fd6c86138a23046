using Restore.Engine.Images;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>
/// The infimal convolution inf_y g(x - y) + l(y), whose subdifferential is the parallel sum of theirs. The strongly convex l is known
/// by its conjugate, as Glaudin (4.84) uses it.
/// </summary>
internal sealed class ParallelSum(Function g, Function conjugate) : Function
{
    private const int MostSteps = 300;
    private const double SettledSquared = 1e-12;

    public override string Name => $"parallel sum of {g.Name}";

    public Function Inner => g;

    /// <summary>The Lipschitz constant of the gradient of l*.</summary>
    public double Softness => conjugate.Lipschitz!.Value;

    internal override double? LooseSize => g.LooseSize;

    /// <summary>By forward-backward steps on the dual problem, max_v x . v - g*(v) - l*(v).</summary>
    public override double Value(Tensor x)
    {
        using Loan a = x.Borrow(out Tensor v), b = x.Borrow(out Tensor y), c = x.Borrow(out Tensor p), d = x.Borrow(out Tensor move);
        v.Set(0);
        for (int step = 0; step < MostSteps; step++)
        {
            conjugate.Gradient(v, y);
            p.Set(1, x, -1, y, Softness, v);
            g.Prox(p, Softness, p);
            move.Set(1, x, -1, y, -1, p);
            v.Add(1 / Softness, move);
            if (move.Dot(move) <= SettledSquared * x.Dot(x))
            {
                break;
            }
        }

        conjugate.Gradient(v, y);
        return g.Value(p) + v.Dot(y) - conjugate.Value(v);
    }

    /// <summary>Writes the part y of the argument that l takes, for a dual variable of the term with this weight.</summary>
    public void Lend(Tensor dual, double weight, Tensor result)
    {
        result.Set(1 / weight, dual);
        conjugate.Gradient(result, result);
    }

    public ParallelSum Of(Function other) => new(other, conjugate);

    internal override double? Size(long pixels) => g.Size(pixels);

    internal override Function WithData(Field data) => Of(g.WithData(data));

    internal override void Check(Shape shape)
    {
        g.Check(shape);
        conjugate.Check(shape);
    }
}
