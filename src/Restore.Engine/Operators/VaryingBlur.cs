using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Operators;

/// <summary>
/// sum_m h_m * (w_m x): each point is spread by the PSF of its own place, so none of its light is lost. The h_m are the modes of
/// a grid of PSFs, and the weights w_m are bilinear between its nodes. The result may be the argument.
/// </summary>
/// <param name="psf">The grid.</param>
/// <param name="frame">The part of the image that lies at the tensors' origin, before their margin. Null if they have no margin.</param>
internal sealed class VaryingBlur(VaryingPsf psf, Region? frame = null) : LinearOperator
{
    private readonly Blur mean = new(psf.Modes.Mean);
    private readonly Blur[] changes = [.. psf.Modes.Changes.Select(change => new Blur(change.Kernel))];
    private double? norm;

    internal override bool IsNearlyCirculant => true;

    /// <summary>To within the tolerance of its modes.</summary>
    internal override bool IsPositive => true;

    /// <summary>Schur's test, in which a row sums to no more than the greatest value of each tap.</summary>
    public override double NormBound(Shape shape)
    {
        if (norm is null)
        {
            float[][] nodes = [.. Enumerable.Range(0, psf.Psfs.Count).Select(node => psf.Modes.Sum(node).Pixels)];
            double column = nodes.Max(taps => taps.Sum(tap => (double)Math.Abs(tap)));
            double row = Enumerable.Range(0, nodes[0].Length).Sum(tap => (double)nodes.Max(taps => Math.Abs(taps[tap])));
            norm = Math.Sqrt(row * column);
        }

        return norm.Value;
    }

    public override void Apply(Tensor x, Tensor result)
    {
        using Loan a = x.Borrow(out Tensor sum), b = x.Borrow(out Tensor part);
        mean.Apply(x, sum);
        foreach ((Blur change, Tensor weights) in changes.Zip(WeightsOn(x)))
        {
            part.AssignProduct(x, weights);
            change.Apply(part, part);
            sum.Add(1, part);
        }

        result.Set(sum);
    }

    public override void Adjoint(Tensor y, Tensor result)
    {
        using Loan a = y.Borrow(out Tensor sum), b = y.Borrow(out Tensor part);
        mean.Adjoint(y, sum);
        foreach ((Blur change, Tensor weights) in changes.Zip(WeightsOn(y)))
        {
            change.Adjoint(y, part);
            new Multiply(1).Run(sum, part, weights, sum);
        }

        result.Set(sum);
    }

    internal override int Reach(int axis) => mean.Reach(axis);

    internal override void Check(Shape shape) => mean.Check(shape);

    internal override LinearOperator WithMarginAfter(Shape image) => new VaryingBlur(psf, Region.All(image));

    internal override void AddGram(FourierPlan plan, Tensor multiplier, double weight) => mean.AddGram(plan, multiplier, weight);

    private Tensor[] WeightsOn(Tensor like) => like.Workspace.Cached(this, like.Shape, (own, workspace, grid) => own.Upload(workspace, grid));

    private Tensor[] Upload(Workspace workspace, Shape grid)
    {
        var columns = Places(psf.Columns, grid, axis: 2);
        var rows = Places(psf.Rows, grid, axis: 1);
        var plane = new Volume(new(grid.Height, grid.Width));
        double[] atRow = new double[psf.Columns.Count];
        return [.. psf.Modes.Changes.Select(change =>
        {
            foreach ((int y, (int top, int bottom, double down)) in rows.Index())
            {
                for (int column = 0; column < atRow.Length; column++)
                {
                    atRow[column] = double.Lerp(change.Weights[top * atRow.Length + column], change.Weights[bottom * atRow.Length + column], down);
                }

                Span<float> row = plane.Row(0, y);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] = (float)double.Lerp(atRow[columns[x].Before], atRow[columns[x].After], columns[x].Share);
                }
            }

            Tensor weights = workspace.Allocate(grid);
            for (int z = 0; z < grid.Depth; z++)
            {
                weights.Write(new(z, 0, 0, plane.Shape), plane.Pixels);
            }

            return weights;
        })];
    }

    /// <summary>The first half of a margin follows the frame, and the second comes before it.</summary>
    private (int Before, int After, double Share)[] Places(IReadOnlyList<double> nodes, Shape grid, int axis)
    {
        Region within = frame ?? Region.All(grid);
        int seam = (within.Size[axis] + grid[axis] + 1) / 2;
        int InImage(int index) => within.Start(axis) + (index < seam ? index : index - grid[axis]);
        return [.. Enumerable.Range(0, grid[axis]).Select(index => VaryingPsf.Between(nodes, InImage(index)))];
    }
}
