using Restore.Engine.Functions;
using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests;

/// <summary>The multiplicative method against a float64 twin of its objective, and against PPXA.</summary>
[Collection(TestBackends.Collection)]
public class MultiplicativeTests
{
    private const double Gain = 2, Weight = 0.3, ZScale = 0.5;

    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5, 6];

    /// <summary>At a positive minimiser every partial derivative is zero. They are taken by differences of the twin.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void ReachesTheMinimiserOfTheSmoothPrior(int seed)
    {
        var random = new Random(seed);
        var shape = new Shape(seed % 3 == 0 ? 1 : random.Next(3, 6), random.Next(4, 8), random.Next(4, 20));
        bool isPeriodic = seed % 2 == 0;
        Volume? psf = isPeriodic ? PsfGrid.Normalise(Scenes.Random(new(Math.Min(shape.Depth, 2), 3, 2), seed, 0)) : null;
        Volume data = Scenes.Random(shape, seed, 40, 200).WithPoisson(Gain, seed);
        double[] x = Restorer.Restore(data, Options(psf, isPeriodic, iterations: 1500), TestBackends.Get("cpu")).Image.Pixels.Wide();
        for (int i = 0; i < x.Length; i += 3)
        {
            double At(double step) => Objective([.. x.Select((value, k) => k == i ? value + step : value)], data, psf, isPeriodic);
            Assert.Equal(0, (At(1e-3) - At(-1e-3)) / 2e-3, 2e-4);
        }
    }

    [Fact]
    public void ThePriorsValueIsThatOfItsFormula()
    {
        Volume image = Scenes.Random(new(4, 5, 19), 1, 0, 90);
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        double found = new SmoothPrior(image.Shape, Boundary.Open, ZScale, 1 / Gain, 0.375 * Gain).Value(workspace.Upload(image.Shape, image.Pixels));
        Assert.Equal(1, found / Penalty(image.Pixels.Wide(), image.Shape, isPeriodic: false), 1e-5);
    }

    [SkippableTheory]
    [InlineData("opencl", 4)]
    [InlineData("opencl", 14)]
    [InlineData("cuda", 4)]
    [InlineData("cuda", 14)]
    [InlineData("emulator", 4)]
    public void ADeviceTakesTheCpusSteps(string backend, int depth)
    {
        Volume data = Scenes.Random(new(depth, 9, 11), 1, 40, 200);
        float[] On(string name) => Restorer.Restore(data, Options(Psf.Gaussian(0.6, 0.7, 0.7), isPeriodic: false, iterations: 5), TestBackends.Get(name)).Image.Pixels;
        Naive.AssertNear(On("cpu").Wide(), On(backend), 1e-4);
    }

    [Fact]
    public void OtherSmoothTermsLeadWherePpxaDoes()
    {
        Volume data = Scenes.Random(new(12, 14), 1, 1, 5);
        LinearOperator blur = LinearOperator.Blur(Psf.Motion(3, 20));
        Term[] terms =
        [
            new(Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity))), new(Function.Poisson(), 3, blur, data),
            new(Function.HuberL21(0.5), 0.3, LinearOperator.Gradient()), new(Function.HuberL21(1), 0.1, LinearOperator.Hessian()), new(Function.SquaredL2(), 0.02, blur),
        ];
        float[] By(string method) => Solver.Solve(
            new(data.Shape, terms) { Boundary = Boundary.Periodic }, new() { Method = method, Iterations = 1000, Tolerance = 0 }, TestBackends.Get("cpu")).Images[0].Pixels;
        Naive.AssertNear(By("ppxa").Wide(), By("multiplicative"), 1e-3);
    }

    [Theory]
    [InlineData("multiplicative", Prior.Tv, "no Lipschitz gradient")]
    [InlineData("ppxa", Prior.Smooth, "These can: multiplicative")]
    public void APriorThatTheMethodCannotTakeIsRefused(string method, Prior prior, string naming)
    {
        var options = new RestoreOptions { Gain = 1, Prior = prior, Weight = 1, Solver = new() { Method = method } };
        Assert.Contains(naming, Assert.Throws<InvalidInputException>(() => Restorer.Restore(Scenes.Shapes(16), options)).Message, StringComparison.Ordinal);
    }

    private static RestoreOptions Options(Volume? psf, bool isPeriodic, int iterations) => new()
    {
        Psf = psf,
        Gain = Gain,
        ReadNoise = 0,
        Prior = Prior.Smooth,
        Weight = Weight,
        Floor = 0,
        Voxel = new(100 / ZScale, 100, 100),
        Boundary = isPeriodic ? Boundary.Periodic : Boundary.Open,
        Solver = new() { Iterations = iterations },
    };

    private static double Objective(double[] x, Volume data, Volume? psf, bool isPeriodic)
    {
        double[] mean = psf is null ? x : Naive.Convolve(x, data.Shape, psf.Pixels, psf.Shape);
        return mean.Select((m, i) => (m - data.Pixels[i] * Math.Log(m)) / Gain).Sum() + Weight * Penalty(x, data.Shape, isPeriodic);
    }

    private static double Penalty(double[] x, Shape shape, bool isPeriodic)
    {
        double[] u = [.. x.Select(value => 2 * Math.Sqrt(value / Gain + 0.375))];
        double total = 0;
        for (int i = 0; i < u.Length; i++)
        {
            int[] place = [i / shape.Width / shape.Height, i / shape.Width % shape.Height, i % shape.Width];
            double squares = 0, laplacian = 0;
            foreach ((int axis, int step) in ((int, int)[])[(0, -1), (0, 1), (1, -1), (1, 1), (2, -1), (2, 1)])
            {
                bool isLinked = isPeriodic || (place[axis] + step >= 0 && place[axis] + step < shape[axis]);
                double rise = isLinked ? Naive.At(u, shape, i, axis == 0 ? step : 0, axis == 1 ? step : 0, axis == 2 ? step : 0) - u[i] : 0;
                double link = axis == 0 ? ZScale * ZScale : 1;
                squares += link * rise * rise / 2;
                laplacian += link * rise;
            }

            total += (Math.Pow(1 + 4 * (squares + laplacian * laplacian / 2), 0.625) - 1) / 5;
        }

        return total;
    }
}
