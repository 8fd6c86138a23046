using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class VectorLoopTests
{
    [SkippableTheory]
    [MemberData(nameof(TestBackends.Vectors), MemberType = typeof(TestBackends))]
    public void MapsAndSumsHoldOnEveryShortLength(string backend)
    {
        for (int width = 1; width <= 70; width++)
        {
            using var workspace = new Workspace(TestBackends.Get(backend));
            var shape = new Shape(3, width);
            float[] a = Naive.Uniform(2 * shape.Count, width), b = Naive.Uniform(shape.Count, -width);
            Tensor x = workspace.Create(shape, 2), y = workspace.Upload(shape, b);

            // The padding of each row now holds NaN, which must reach no result.
            x.Set(double.NaN);
            x.CopyFrom(a);
            x.Set(2, x, -3, y, 1, 0.5);
            double[] expected = [.. a.Select((value, i) => 2.0 * value - 3.0 * b[i % b.Length] + 0.5)];
            Naive.AssertNear(expected, x.ToArray(), 1e-6);
            Assert.Equal(expected.Sum(value => value * value), x.Dot(x), 1e-3);
            Assert.Equal(expected.Max(), x.Max(), 1e-5);
            Assert.Equal(expected.Min(), x.Min(), 1e-5);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void StencilsWrapRoundOnEveryShortLength(string backend)
    {
        for (int width = 1; width <= 35; width++)
        {
            using var workspace = new Workspace(TestBackends.Get(backend));
            var shape = new Shape(3, 2 + width % 3, width);
            float[] values = Naive.Uniform(shape.Count, width);
            double[] v = values.Wide();
            IEnumerable<double> Each(Func<Func<int, int, int, double>, double> formula) => v.Select((_, i) => formula((z, y, x) => Naive.At(v, shape, i, z, y, x)));
            Tensor image = workspace.Upload(shape, values), gradient = workspace.Create(shape, 3), hessian = workspace.Create(shape, 6);
            new Differentiate<GradientStencil>(new(0.5f)).Run(gradient, image);
            new Differentiate<HessianStencil>(new(0.5f)).Run(hessian, image);
            Naive.AssertNear([.. Each(p => (p(1, 0, 0) - p(0, 0, 0)) / 2), .. Each(p => p(0, 1, 0) - p(0, 0, 0)), .. Each(p => p(0, 0, 1) - p(0, 0, 0))], gradient.ToArray(), 1e-6);
            Naive.AssertNear(
                [
                    .. Each(p => p(0, 1, 0) - 2 * p(0, 0, 0) + p(0, -1, 0)),
                    .. Each(p => p(0, 0, 1) - 2 * p(0, 0, 0) + p(0, 0, -1)),
                    .. Each(p => Math.Sqrt(2) * (p(0, 1, 1) - p(0, 1, 0) - p(0, 0, 1) + p(0, 0, 0))),
                    .. Each(p => (p(1, 0, 0) - 2 * p(0, 0, 0) + p(-1, 0, 0)) / 4),
                    .. Each(p => Math.Sqrt(0.5) * (p(1, 1, 0) - p(1, 0, 0) - p(0, 1, 0) + p(0, 0, 0))),
                    .. Each(p => Math.Sqrt(0.5) * (p(1, 0, 1) - p(1, 0, 0) - p(0, 0, 1) + p(0, 0, 0))),
                ],
                hessian.ToArray(), 1e-6);
        }
    }

    [Fact]
    public void SumsDoNotDependOnTheNumberOfThreads()
    {
        var shape = new Shape(700, 333);
        float[] values = Naive.Uniform(shape.Count, 1, 0, 1000);
        double Sum(int threads)
        {
            using Backend backend = Backend.Open("cpu", threads);
            using var workspace = new Workspace(backend);
            return workspace.Upload(shape, values).Sum();
        }

        Assert.Equal(Sum(1), Sum(5));
        Assert.Equal(1, Sum(2) / values.Wide().Sum(), 1e-7);
    }

    [Fact]
    public void TensorsOfOtherSizesOrFreedOnesAreRefused()
    {
        var workspace = new Workspace(TestBackends.Get("cpu"));
        Tensor x = workspace.Create(new(4, 5));
        Assert.Throws<ArgumentException>(() => x.Assign(1, workspace.Create(new(5, 4)), 0, x));
        workspace.Dispose();
        Assert.Throws<ObjectDisposedException>(() => x.Dot(x));
        Assert.Throws<ObjectDisposedException>(x.ToArray);
    }
}
