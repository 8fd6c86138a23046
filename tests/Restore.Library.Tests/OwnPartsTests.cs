namespace Restore.Library.Tests;

/// <summary>A user's own entropy, function and operator in the Bregman methods, through the public types alone.</summary>
public class OwnPartsTests
{
    private static readonly Shape Grid = new(3, 4);
    private static readonly Volume Data = new(Grid, [.. Enumerable.Range(1, 12).Select(value => (float)value)]);

    [Fact]
    public void AnEntropyOfOnesOwnTakesItsMirrorStep()
    {
        var hyperbolic = Entropy.Define("cosh", double.NegativeInfinity, double.PositiveInfinity, Math.Cosh, Math.Sinh, Math.Asinh);
        var options = new SolverOptions { Method = "bregman-forward-backward", Entropy = hyperbolic, Activation = Activation.Explicit };
        Problem problem = Of(new Term(Function.SquaredL2(), 0.5, Data: Data));
        Volume first = Solver.Solve(problem, options with { Step = 0.1, Iterations = 1 }).Images[0];
        Assert.All(first.Pixels, (x, i) => Assert.Equal(Math.Asinh(0.1 * Data.Pixels[i]), x, 1e-5));
        Volume limit = Solver.Solve(problem, new() { Method = "bregman-proximal-point", Entropy = hyperbolic, Step = 1e5 }).Images[0];
        Assert.All(limit.Pixels, (x, i) => Assert.Equal(Data.Pixels[i], x, 1e-2));
    }

    [Fact]
    public void AnEntropyWhoseFormulasDisagreeIsRefused() =>
        Assert.Throws<InvalidInputException>(() => Entropy.Define("wrong", 0, double.PositiveInfinity, x => x * Math.Log(x), Math.Log, Math.Exp));

    [Fact]
    public void AFunctionMayHaveOnlyABregmanProx()
    {
        Problem problem = Of(new(new Flux()), new(Function.ReverseKl(), 1, LinearOperator.Blur(Psf.Box(new(1, 1))), Data));
        Solution solution = Solver.Solve(problem, new() { Method = "bregman-forward-backward" });
        Assert.Equal(StopReason.Tolerance, solution.Stop);
        Assert.All(solution.Images[0].Pixels, (x, i) => Assert.Equal(Data.Pixels[i] / Math.E, x, 1e-3));
    }

    [Fact]
    public void AFunctionMayHaveOnlyASubgradient()
    {
        Solution solution = Solver.Solve(Of(new Term(new Kink(), Data: Data)), new() { Method = "subgradient-projection", Minimum = 0 });
        Assert.All(solution.Images[0].Pixels, (x, i) => Assert.Equal(Data.Pixels[i], x, 1e-2));
    }

    [Theory]
    [InlineData("richardson-lucy")]
    [InlineData("accelerated-richardson-lucy")]
    public void RichardsonLucyInvertsAnOperatorOfOnesOwn(string method)
    {
        var counts = new Volume(Grid, Smear.Along(Data.Pixels, 1));
        Solution solution = Solver.Solve(Of(new Term(Function.Poisson(), 1, new Smear(), counts)), new() { Method = method });
        Assert.All(solution.Images[0].Pixels, (x, i) => Assert.Equal(Data.Pixels[i], x, 1e-2));
    }

    [Theory]
    [InlineData(1, 2, "not its adjoint")]
    [InlineData(-1, 1.8, "above its NormBound")]
    public void AWrongOperatorIsCaughtBeforeTheRun(int backwards, double norm, string fault)
    {
        Problem problem = Of(new Term(Function.SquaredL2(), 1, new Smear(backwards, norm), Data));
        Assert.Contains(fault, Assert.Throws<InvalidInputException>(() => Solver.Solve(problem)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheHistoryHoldsTheObjectiveOfEachIterate()
    {
        var options = new SolverOptions { Method = "proximal-point", Step = 0.5, Iterations = 3, Tolerance = 0, KeepsHistory = true };
        IReadOnlyList<Waypoint> history = Solver.Solve(Of(new Term(Function.SquaredL2(), Data: Data)), options).History;
        Assert.Equal([0, 1, 2, 3], history.Select(point => point.Iteration));
        Assert.All(history, point => Assert.Equal(650 / Math.Pow(4, point.Iteration), point.Objective, 1e-3));
    }

    [Fact]
    public async Task ThreadsThatShareABackendGetTheResultsOfLoneRuns()
    {
        using Backend backend = Backend.Open("auto");
        float[] Run(int seed)
        {
            var random = new Random(seed);
            var image = new Volume(new(96, 96), [.. Enumerable.Range(0, 96 * 96).Select(_ => 50 + 20 * random.NextSingle())]);
            var problem = new Problem(image.Shape, [new(Function.Poisson(), 1, LinearOperator.Blur(Psf.Gaussian(1)), image)]);
            return seed % 2 == 0
                ? Solver.Solve(problem, new() { Iterations = 40 }, backend).Images[0].Pixels
                : Restorer.Restore(image, new() { Psf = Psf.Gaussian(1) }, backend).Image.Pixels;
        }

        float[][] alone = [.. Enumerable.Range(0, 4).Select(Run)];
        float[][] together = await Task.WhenAll(Enumerable.Range(0, 4).Select(seed =>
            Task.Factory.StartNew(() => Run(seed), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        Assert.Equal(alone, together);
    }

    private static Problem Of(params Term[] terms) => new(Grid, terms) { Boundary = Boundary.Periodic };

    /// <summary>The sum of the pixels.</summary>
    private sealed class Flux : Function
    {
        public override double Value(Tensor x) => x.ToArray().Sum();

        public override bool HasBregmanProx(Entropy entropy) => entropy == Entropy.Shannon;

        public override void BregmanProx(Entropy entropy, Tensor dual, double step, Tensor result) =>
            result.CopyFrom(Array.ConvertAll(dual.ToArray(), slope => (float)Math.Exp(slope - step)));
    }

    private sealed class Kink : Function
    {
        public override bool HasSubgradient => true;

        public override double Value(Tensor x) => x.ToArray().Sum(Math.Abs);

        public override void Gradient(Tensor x, Tensor result) => result.CopyFrom(Array.ConvertAll(x.ToArray(), value => (float)Math.Sign(value)));
    }

    /// <summary>Adds a part of the next pixel to each. Its norm is 2.</summary>
    private sealed class Smear(int backwards = -1, double norm = 2) : LinearOperator
    {
        public static float[] Along(float[] x, int shift) => [.. x.Select((value, i) => 1.6f * value + 0.4f * x[(i + shift + x.Length) % x.Length])];

        public override double NormBound(Shape shape) => norm;

        public override void Apply(Tensor x, Tensor result) => result.CopyFrom(Along(x.ToArray(), 1));

        public override void Adjoint(Tensor y, Tensor result) => result.CopyFrom(Along(y.ToArray(), backwards));
    }
}
