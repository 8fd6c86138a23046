using Restore.Engine.Operators;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class OperatorTests
{
    private static readonly Shape[] Shapes = [new(13, 22), new(5, 8, 17)];

    private static readonly Dictionary<string, Func<Shape, LinearOperator>> Operators = new()
    {
        ["identity"] = _ => LinearOperator.Identity,
        ["blur"] = shape => LinearOperator.Blur(Scenes.Random(new(Math.Min(shape.Depth, 2), 4, 3), 1)),
        ["blur larger than the grid"] = shape => LinearOperator.Blur(Scenes.Random(new(shape.Depth > 1 ? 11 : 1, 30, 47), 1, 0)),
        ["symmetric blur"] = _ => LinearOperator.Blur(Psf.Gaussian(1)),
        ["varying blur"] = _ => LinearOperator.VaryingBlur(new([1, 6], [3], [Scenes.Random(new(4, 3), 1, 0), Scenes.Random(new(4, 3), 2, 0)])),
        ["gradient"] = _ => LinearOperator.Gradient(),
        ["hessian"] = _ => LinearOperator.Hessian(),
        ["scaled hessian"] = _ => new Derivative(2, 0.3),
        ["wavelet"] = _ => LinearOperator.Wavelet(3),
        ["mask"] = shape => LinearOperator.Mask(Scenes.Random(shape, 2)),
        ["crop"] = shape => new Crop(shape with { Height = 5, Width = 9 }),
        ["chain"] = _ => LinearOperator.Blur(Psf.Motion(4, 30)).Then(LinearOperator.Gradient()),
        ["unknowns, tight"] = _ => LinearOperator.Sum(LinearOperator.Unknown(0).Then(LinearOperator.Wavelet()), LinearOperator.Unknown(1)),
        ["unknowns"] = _ => LinearOperator.Sum(LinearOperator.Unknown(0).Then(LinearOperator.Blur(Psf.Disk(2))), LinearOperator.Unknown(1)),
    };

    public static TheoryData<string> Names => [.. Operators.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheAdjointTheNormBoundAndTheDeclaredStructureHold(string name)
    {
        foreach (Shape shape in Shapes)
        {
            using var workspace = new Workspace(TestBackends.Get("cpu"));
            LinearOperator map = Operators[name](shape);
            Tensor x = workspace.Upload(shape, Naive.Uniform(shape.Count * (name.StartsWith("unknowns", StringComparison.Ordinal) ? 2 : 1), 3)), image = map.CreateRange(x), back = x.Like();
            Tensor y = workspace.Upload(image.Shape, Naive.Uniform(image.Shape.Count * image.Components, 4));
            map.Apply(x, image);
            map.Adjoint(y, back);
            Assert.Equal(image.Dot(y), x.Dot(back), 1e-5 * Math.Sqrt(image.Dot(image) * y.Dot(y)));
            if (map.FrameBound is { } bound)
            {
                map.Apply(back, image);
                Naive.AssertNear([.. y.ToArray().Select(value => bound * value)], image.ToArray(), 1e-5);
            }

            if (map.IsCirculant)
            {
                AssertGram(map, x);
            }

            Assert.InRange(PowerIteration(map, x), 0, map.NormBound(shape) * 1.0001);
        }
    }

    [Theory]
    [InlineData(1, 4, 6)]
    [InlineData(3, 5, 2)]
    [InlineData(9, 20, 41)]
    public void ABlurIsATrueConvolutionAboutIndexHalfN(int depth, int height, int width)
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Volume image = Scenes.Random(Shapes[1], 1), kernel = Scenes.Random(new(depth, height, width), 2);
        Tensor x = workspace.Upload(image.Shape, image.Pixels), result = x.Like();
        LinearOperator.Blur(kernel).Apply(x, result);
        Naive.AssertNear(image.Blurred(kernel).Pixels.Wide(), result.ToArray(), 1e-5);
    }

    [Fact]
    public void AKernelChangedInPlaceIsNotTakenForItsOldSelf()
    {
        Volume image = Scenes.Random(Shapes[0], 1), kernel = Scenes.Random(new(3, 3), 2);
        for (int round = 0; round < 2; round++, Array.Reverse(kernel.Pixels))
        {
            using var workspace = new Workspace(TestBackends.Get("cpu"));
            Tensor x = workspace.Upload(image.Shape, image.Pixels), result = x.Like();
            LinearOperator.Blur(kernel).Apply(x, result);
            Naive.AssertNear(image.Blurred(kernel).Pixels.Wide(), result.ToArray(), 1e-5);
        }
    }

    [Fact]
    public void WaveletDetailsOfARampVanishAwayFromTheWrap()
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Tensor x = workspace.Upload(new(2, 16), Scenes.From(new(2, 16), (_, _, column) => column).Pixels), result = x.Like();
        LinearOperator.Wavelet(1).Apply(x, result);
        Assert.All(result.ToArray().Take(14).Where((_, i) => i % 2 == 1), detail => Assert.Equal(0, detail, 1e-5));
    }

    private static void AssertGram(LinearOperator map, Tensor x)
    {
        FourierPlan plan = x.Workspace.Fourier(x.Shape);
        Tensor symbol = x.Workspace.Create(plan.MultiplierShape), direct = x.Like(), filtered = x.Like(), image = map.CreateRange(x);
        map.AddGram(plan, symbol, 1);
        plan.Convolve(x, symbol, conjugate: false, filtered);
        map.Apply(x, image);
        map.Adjoint(image, direct);
        Naive.AssertNear(direct.ToArray().Wide(), filtered.ToArray(), 1e-5);
    }

    private static double PowerIteration(LinearOperator map, Tensor x)
    {
        Tensor image = map.CreateRange(x);
        for (int i = 0; i < 40; i++)
        {
            map.Apply(x, image);
            map.Adjoint(image, x);
            x.Set(1 / Math.Sqrt(x.Dot(x)), x);
        }

        map.Apply(x, image);
        return Math.Sqrt(image.Dot(image));
    }
}
