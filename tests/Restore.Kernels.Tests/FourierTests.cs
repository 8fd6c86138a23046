using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class FourierTests
{
    [SkippableTheory]
    [MemberData(nameof(TestBackends.Vectors), MemberType = typeof(TestBackends))]
    public void ConvolutionHoldsOnEveryShortLengthOfEveryAxis(string backend)
    {
        for (int n = 1; n <= 66; n++)
        {
            AssertConvolves(backend, new(3, n));
            AssertConvolves(backend, new(n, 4));
            AssertConvolves(backend, new(n, 2, 6));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ConvolutionHoldsOnAwkwardAndLongSizes(string backend)
    {
        foreach (Shape shape in (Shape[])[new(1, 1), new(37, 41), new(35, 48), new(11, 9, 26), new(2, 7840), new(1260, 2), new(521, 3), new(490, 2, 2)])
        {
            AssertConvolves(backend, shape);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void AMultiplierGivenByFrequencyPicksThatFrequency(string backend)
    {
        foreach (Shape shape in (Shape[])[new(12, 40), new(6, 11, 15)])
        {
            using var workspace = new Workspace(TestBackends.Get(backend));
            (int depth, int height, int width) = shape;
            double[] Wave(int kz, int ky, int kx) => [.. Enumerable.Range(0, (int)shape.Count).Select(i =>
                Math.Cos(1 + 2 * Math.PI * ((double)kz * (i / width / height) / depth + (double)ky * (i / width % height) / height + (double)kx * (i % width) / width)))];
            var keep = new float[shape.Count];
            keep[(1 % depth * height + 2) * width + 3] = keep[((depth - 1) * height + height - 2) * width + width - 3] = 1;
            Tensor x = workspace.Upload(shape, [.. Wave(1, 2, 3).Zip(Wave(1, -2, 3), (a, b) => (float)(a + b))]);
            FourierPlan plan = workspace.Fourier(shape);
            plan.Convolve(x, plan.Multiplier(keep), conjugate: false, x);
            Naive.AssertNear(Wave(1, 2, 3), x.ToArray(), 1e-5);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SkippingTheRowsOutsideASupportChangesNothing(string backend)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        Shape shape = new(8, 48, 10);
        var support = new Region(0, 0, 0, new(3, 13, 10));
        Tensor mask = workspace.Create(shape), x = workspace.Upload(shape, Naive.Uniform(shape.Count, 1)), result = x.Like();
        mask.Write(support, Naive.Uniform(support.Size.Count, 2));
        FourierPlan plan = workspace.Fourier(shape);
        Tensor transfer = workspace.Create(plan.MultiplierShape, 2);
        plan.Transform(x, transfer);
        float[] Sandwich(Region? region)
        {
            plan.Load(x, plan.Shared);
            plan.Filter(plan.Shared, transfer, false, region);
            plan.BeginSweep(plan.Shared, region);
            plan.Rows.AssignProduct(plan.Rows, mask);
            plan.EndSweep(plan.Shared);
            plan.Filter(plan.Shared, transfer, true);
            plan.Store(plan.Shared, result);
            return result.ToArray();
        }

        Naive.AssertNear(Sandwich(null).Wide(), Sandwich(support), 1e-6);
    }

    [Fact]
    public void FastSizesAreSmoothAndNotMuchLarger()
    {
        for (int n = 1; n < 3000; n += 7)
        {
            Shape grid = FastSizes.AtLeast(new(n, n));
            Assert.All([grid.Height, grid.Width], length => Assert.InRange(length, n, 1.16 * n + 2));
            Assert.False(new Factorisation(grid.Height).UsesChirp || new Factorisation(grid.Width / 2).UsesChirp);
        }
    }

    private static void AssertConvolves(string backend, Shape shape)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        var size = Shape.From(axis => Math.Min(shape[axis], 2 + axis));
        float[] image = Naive.Uniform(shape.Count, shape.Width), kernel = Naive.Uniform(size.Count, shape.Height);
        var impulse = new double[shape.Count];
        impulse[0] = 1;
        FourierPlan plan = workspace.Fourier(shape);
        Tensor x = workspace.Upload(shape, image), result = x.Like(), transfer = workspace.Create(plan.MultiplierShape, 2);
        plan.Transform(workspace.Upload(shape, [.. Naive.Convolve(impulse, shape, kernel, size).Select(value => (float)value)]), transfer);
        foreach (bool adjoint in (bool[])[false, true])
        {
            plan.Convolve(x, transfer, adjoint, result);
            Naive.AssertNear(Naive.Convolve(image.Wide(), shape, kernel, size, adjoint), result.ToArray(), 2e-6);
        }
    }
}
