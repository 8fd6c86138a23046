using Restore.Kernels.Tensors;

namespace Restore.Engine.Operators;

/// <summary>sum_k L_k x.</summary>
internal sealed class OperatorSum(LinearOperator[] summands) : LinearOperator
{
    // Summands that read different unknowns are orthogonal: their squared norms add, and so do their frame bounds.
    private readonly bool areOrthogonal =
        summands.Select(map => Chain.Links(map) is [Unknown pick, ..] ? pick.Index : -1)
            .Where(index => index >= 0)
            .Distinct()
            .Count() == summands.Length;

    public override double? FrameBound => areOrthogonal ? summands.Aggregate((double?)0, (bound, map) => bound + map.FrameBound) : null;

    internal override bool IsPositive => summands.All(map => map.IsPositive);

    internal override bool IsUsersOwn => summands.Any(map => map.IsUsersOwn);

    public override double NormBound(Shape shape) =>
        areOrthogonal ? Math.Sqrt(summands.Sum(map => Math.Pow(map.NormBound(shape), 2))) : summands.Sum(map => map.NormBound(shape));

    public override (Shape Shape, int Components) Range(Shape shape, int components)
    {
        var range = summands[0].Range(shape, components);
        for (int i = 1; i < summands.Length; i++)
        {
            if (summands[i].Range(shape, components) != range)
            {
                throw new InvalidInputException("the operators of its sum give results of different sizes.");
            }
        }

        return range;
    }

    public override void Apply(Tensor x, Tensor result)
    {
        summands[0].Apply(x, result);
        for (int i = 1; i < summands.Length; i++)
        {
            using Loan loan = summands[i].Image(x, out Tensor image);
            result.Add(1, image);
        }
    }

    public override void Adjoint(Tensor y, Tensor result)
    {
        summands[0].Adjoint(y, result);
        for (int i = 1; i < summands.Length; i++)
        {
            summands[i].AddAdjoint(y, 1, result);
        }
    }

    internal override int Reach(int axis) => summands.Max(map => map.Reach(axis));

    internal override LinearOperator WithMarginAfter(Shape image) => new OperatorSum(Array.ConvertAll(summands, map => map.WithMarginAfter(image)));

    internal override void Check(Shape shape) => Array.ForEach(summands, map => map.Check(shape));
}
