using Restore.Kernels.Gathers;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Operators;

/// <summary>An orthonormal wavelet transform. The coarsest means end on the pixels whose coordinates are multiples of 2^levels.</summary>
internal sealed class Wavelet(int levels) : LinearOperator
{
    public override double? FrameBound => 1;

    internal override bool IsCirculant => true;

    public override double NormBound(Shape shape) => 1;

    public override void Apply(Tensor x, Tensor result) => Run(x, result, direction: 1);

    public override void Adjoint(Tensor y, Tensor result) => Run(y, result, direction: -1);

    private void Run(Tensor source, Tensor result, int direction)
    {
        using Loan loan = source.Borrow(out Tensor other);
        int rank = source.Shape.Rank;
        int steps = levels * rank;
        for (int i = 0; i < steps; i++)
        {
            // The two tensors take turns, so that the last step lands in the result.
            int step = direction > 0 ? i : steps - 1 - i;
            Tensor target = (steps - i) % 2 == 1 ? result : other;
            target.Gather(new WaveletStep(2 - step % rank, step / rank, direction), source);
            source = target;
        }
    }
}
