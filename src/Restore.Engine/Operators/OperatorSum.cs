namespace Restore.Engine;

/// <summary>sum_k L_k x.</summary>
internal sealed class OperatorSum(LinearOperator[] summands) : LinearOperator
{
    internal override bool IsPositive => summands.All(map => map.IsPositive);

    // Summands that read different unknowns are orthogonal, and their norms add in squares.
    public override double NormBound(Shape shape) =>
        summands.Select(map => Chain.Links(map) is [Unknown pick, ..] ? pick.Index : -1).Where(index => index >= 0).Distinct().Count() == summands.Length
            ? Math.Sqrt(summands.Sum(map => Math.Pow(map.NormBound(shape), 2)))
            : summands.Sum(map => map.NormBound(shape));

    public override (Shape Shape, int Components) Range(Shape shape, int components)
    {
        var range = summands.Length > 0 ? summands[0].Range(shape, components) : throw new InvalidInputException("its sum has no operators.");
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

    internal override void Check(Shape shape) => Array.ForEach(summands, map => map.Check(shape));
}
