namespace Restore.Engine.Tests;

/// <summary>Every method on a problem whose answer is known, within a ceiling of iterations.</summary>
[Collection(TestBackends.Collection)]
public class MethodTests
{
    private static readonly Shape Grid = new(12, 14);
    private static readonly Volume Truth = Scenes.Random(Grid, 1, 1, 5), Kernel = new(new(2, 3), [0.05f, 0.1f, 0, 0.1f, 0.7f, 0.05f]);
    private static readonly LinearOperator Blur = LinearOperator.Blur(Kernel);

    public static TheoryData<string, string, int> OnLeastSquares => new()
    {
        { "forward-backward", "", 150 },
        { "forward-backward", "memory=mean:0.7,0.3", 100 },
        { "forward-backward", "memory=inertial:3", 100 },
        { "forward-backward", "memory=inertial:0.3,0.1", 60 },
        { "forward-backward", "memory=anderson:5", 30 },
        { "inertial-forward-backward", "", 100 },
        { "variable-metric-forward-backward", "", 150 },
        { "bregman-forward-backward", "", 1000 },
        { "douglas-rachford", "", 150 },
        { "douglas-rachford", "memory=anderson:4", 60 },
        { "peaceman-rachford", "", 80 },
        { "ppxa", "", 150 },
        { "ppxa", "memory=inertial:3", 300 },
        { "forward-backward-forward", "activation=explicit", 2000 },
        { "forward-backward-forward", "activation=proximal", 150 },
        { "primal-dual", "activation=explicit", 100 },
        { "primal-dual", "activation=proximal", 300 },
        { "primal-dual", "memory=mean:0.5,0.5", 200 },
        { "projective", "activation=explicit", 800 },
        { "projective", "activation=proximal", 200 },
        { "bregman-projective", "", 400 },
        { "bregman-projective", "entropy=burg", 1500 },
        { "subgradient-projection", "", 4000 },
    };

    /// <summary>
    /// The data is made so that the truth meets the optimality condition of |x|_1 + |H x - y|^2 on a box:
    /// y = H x + 1/2, since H* 1 = 1.
    /// </summary>
    [Theory]
    [MemberData(nameof(OnLeastSquares))]
    public void ReachesTheMinimiserOfASparseDeblurring(string method, string option, int ceiling) => AssertReaches(Truth, SparseDeblurring(), Options(method, option, ceiling));

    [Theory]
    [InlineData("richardson-lucy", "", 300)]
    [InlineData("accelerated-richardson-lucy", "", 120)]
    [InlineData("multiplicative", "", 120)]
    [InlineData("bregman-forward-backward", "entropy=shannon", 300)]
    [InlineData("bregman-forward-backward", "entropy=burg", 300)]
    [InlineData("inertial-forward-backward", "", 300)]
    [InlineData("ppxa", "", 200)]
    [InlineData("primal-dual", "", 400)]
    public void InvertsANoiselessBlurUnderThePoissonLikelihood(string method, string option, int ceiling) =>
        AssertReaches(Truth, Periodic(NonNegative, new(Function.Poisson(), 1, Blur, Truth.Blurred(Kernel))), Options(method, option, ceiling));

    [Theory]
    [InlineData("proximal-point", "", 10)]
    [InlineData("bregman-proximal-point", "entropy=shannon", 30)]
    [InlineData("bregman-proximal-point", "entropy=burg", 30)]
    public void ProximalPointsReachTheCentreOfADivergence(string method, string option, int ceiling) =>
        AssertReaches(Truth, Periodic(new Term(Function.ReverseKl(), Data: Truth)), Options(method, option, ceiling));

    [Theory]
    [InlineData("shannon")]
    [InlineData("burg")]
    public void ThePapersDivergencesInvertANoiselessBlur(string entropy) => AssertReaches(
        Truth, Periodic(new Term(entropy == "burg" ? Function.Burg() : Function.ReverseKl(), 1, Blur, Truth.Blurred(Kernel))), Options("bregman-forward-backward", "", 400));

    [Fact]
    public void PolyaksStepUsesAKnownMinimum() =>
        AssertReaches(Truth, Periodic(NonNegative, new(Function.L1(), 1, Blur, Truth.Blurred(Kernel))), Options("subgradient-projection", "", 300) with { Minimum = 0 });

    [Theory]
    [InlineData("variable-metric-forward-backward", 400)]
    [InlineData("primal-dual", 600)]
    public void AGivenMetricChangesThePathAndNotTheLimit(string method, int ceiling)
    {
        SolverOptions plain = Options(method, "", 3), inMetric = plain with { Metric = Scenes.Random(Grid, 7, 0.5, 2) };
        Assert.True(Naive.Distance(Solve(SparseDeblurring(), plain).Pixels, Solve(SparseDeblurring(), inMetric).Pixels.Wide()) > 0.01);
        AssertReaches(Truth, SparseDeblurring(), inMetric with { Iterations = ceiling });
    }

    [Fact]
    public void PeacemanRachfordCyclesWithoutMeansAndConvergesWithThem()
    {
        // Two lines that cross at right angles: the two reflections together negate every point.
        Volume first = new(new(1, 2), [1, 0]), second = new(new(1, 2), [0, 1]);
        var problem = new Problem(first.Shape, [new(Function.Indicator(ConvexSet.Hyperplane(0, first))), new(Function.Indicator(ConvexSet.Hyperplane(0, second)))])
        {
            Start = [new(first.Shape, [3, 4])],
        };
        Solution bare = Solver.Solve(problem, Options("peaceman-rachford", "memory=none", 100));
        Assert.Equal([0, 4], bare.Images[0].Pixels);
        Assert.Equal([0, -4], Solve(problem, Options("peaceman-rachford", "memory=none", 101)).Pixels);
        Assert.Contains("mean", bare.Warnings[0], StringComparison.Ordinal);
        Assert.All(Solve(problem, Options("peaceman-rachford", "", 100)).Pixels, value => Assert.Equal(0, value, 1e-6));
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("shannon")]
    public void HaugazeauReachesTheSolutionNearestItsStart(string entropy)
    {
        // On a box with a fixed flux, the nearest point is the start shifted, or scaled, and then clipped.
        Func<double, double, double> move = entropy == "shannon" ? (x, t) => x * Math.Exp(t) : (x, t) => x + t;
        Volume Nearest(double t) => Truth.Map(x => Math.Clamp(move(x, t), 0.5, 4.5));
        Volume expected = Nearest(Naive.Root(t => Nearest(t).Flux() - 600, -5, 5));
        Problem problem = Periodic(new Term(Function.Indicator(ConvexSet.Box(0.5, 4.5))), new(Function.Indicator(ConvexSet.Hyperplane(600)))) with { Start = [Truth] };
        AssertReaches(expected, problem, Options("bregman-haugazeau", $"entropy={entropy}", 3000), 3e-3);
    }

    [Theory]
    [InlineData("cyclic-projections", "", null)]
    [InlineData("cyclic-projections", "entropy=shannon", null)]
    [InlineData("parallel-projections", "", null)]
    [InlineData("parallel-projections", "", 2)]
    public void ProjectionsFindAPointOfEverySet(string method, string option, int? block)
    {
        Volume left = Scenes.From(Grid, (_, _, x) => x < 7 ? 1 : 0);
        Problem problem = Periodic(
            new Term(Function.Indicator(ConvexSet.Box(1, 4))), new(Function.Indicator(ConvexSet.Hyperplane(450))), new(Function.Indicator(ConvexSet.HalfSpace(150, left))));
        Volume x = Solve(problem with { Start = [Truth] }, Options(method, option, 400) with { BlockSize = block });
        Assert.All(x.Pixels, value => Assert.InRange(value, 0.999, 4.001));
        Assert.Equal(450, x.Flux(), 0.05);
        Assert.InRange(x.Pixels.Zip(left.Pixels, (a, b) => a * b).Sum(), 0, 150.05);
    }

    [Theory]
    [InlineData("parallel-projections")]
    [InlineData("forward-backward")]
    [InlineData("ppxa")]
    public void InconsistentConstraintsMeetAtTheirWeightedMeanInsideTheHardOne(string method)
    {
        Term Near(double level, double weight) => new(Function.Distance(ConvexSet.Box(level, level + 1), Function.SquaredL2()), weight);
        Problem Within(double top) => Periodic(new Term(Function.Indicator(ConvexSet.Box(0, top))), Near(0, 1), Near(9, 3));
        AssertReaches(Truth.Map(_ => 7), Within(100), Options(method, "", 200));
        AssertReaches(Truth.Map(_ => 5), Within(5), Options(method, "", 200));
    }

    [Theory]
    [InlineData("bregman-forward-backward", "", 10000)]
    [InlineData("auto", "", 3000)]
    [InlineData("primal-dual", "step=300", 5000)]
    public void AnImageSplitsIntoStarsAndASmoothSky(string method, string option, int ceiling)
    {
        Shape shape = new(24, 24);
        Volume psf = Psf.Gaussian(1), sky = Scenes.From(shape, (_, y, _) => 10 + 2 * double.SinPi(y / 12.0));
        Volume stars = Scenes.From(shape, (_, y, x) => (y, x) is (5, 6) or (16, 15) ? 300 : 0);
        Volume observed = new(shape, [.. stars.Blurred(psf).Pixels.Zip(sky.Pixels, (a, b) => a + b)]);
        LinearOperator first = LinearOperator.Unknown(0), second = LinearOperator.Unknown(1);
        var problem = new Problem(shape,
        [
            NonNegative, new(Function.L1(), 0.02, first), new(Function.SquaredL2(), 0.05, second.Then(LinearOperator.Hessian())),
            new(Function.Poisson(), 1, LinearOperator.Sum(first.Then(LinearOperator.Blur(psf)), second), observed),
        ])
        { Unknowns = 2, Boundary = Boundary.Periodic };
        IReadOnlyList<Volume> found = Solver.Solve(problem, Options(method, option, ceiling)).Images;
        Naive.AssertNear(stars.Pixels.Wide(), found[0].Pixels, 0.12);
        Naive.AssertNear(sky.Pixels.Wide(), found[1].Pixels, 0.05);
    }

    [Fact]
    public void AnOpenBoundaryDoesNotTieOppositeEdges()
    {
        // A ramp is its own blur under a symmetric PSF, and has no curvature.
        Volume ramp = Scenes.From(new(20, 30), (_, _, x) => 10 + x);
        var problem = new Problem(ramp.Shape, [new(Function.SquaredL2(), 1, LinearOperator.Blur(Psf.Gaussian(0.7)), ramp), new(Function.L21(), 0.01, LinearOperator.Hessian())]);
        Assert.InRange(Naive.Distance(Solve(problem, Options("ppxa", "", 1000)).Pixels, ramp.Pixels.Wide()), 0, 0.01);
        Assert.InRange(Naive.Distance(Solve(problem with { Boundary = Boundary.Periodic }, Options("ppxa", "", 1000)).Pixels, ramp.Pixels.Wide()), 0.05, 10);
    }

    [Fact]
    public void TheFusedSplitsOfPpxaTakeTheSameStepsAsTheGeneralOnes()
    {
        // A sum of one operator hides it from the FFT, so conjugate gradients and general splits are used.
        Problem With(Func<LinearOperator, LinearOperator> wrap) => Periodic(
            NonNegative, new(Function.Poisson(), 1, wrap(Blur), Truth), new(Function.L21(), 0.05, wrap(LinearOperator.Gradient())),
            new(Function.HuberL21(0.3), 0.1, wrap(LinearOperator.Hessian()))) with
        { Start = [Truth] };
        SolverOptions options = Options("ppxa", "", 8) with { TermSteps = [2, 1, 3, 4] };
        Naive.AssertNear(Solve(With(map => LinearOperator.Sum(map)), options).Pixels.Wide(), Solve(With(map => map), options).Pixels, 1e-3);
    }

    [Theory]
    [InlineData("forward-backward", "step=1.01", "below 1 ")]
    [InlineData("inertial-forward-backward", "step=0.51", "at most 0.5 ")]
    [InlineData("douglas-rachford", "relaxation=2", "below 2 ")]
    [InlineData("forward-backward-forward", "step=1", "below 1 ")]
    [InlineData("douglas-rachford", "entropy=burg", "bregman-forward-backward")]
    [InlineData("richardson-lucy", "", "ppxa")]
    [InlineData("cyclic-projections", "", "term 2 (l1)")]
    public void RefusalsGiveTheBoundOrTheTermAndTheAlternatives(string method, string option, string expected) => Assert.Contains(
        expected, Assert.Throws<InvalidInputException>(() => Solve(SparseDeblurring(), Options(method, option, 1))).Message, StringComparison.Ordinal);

    [Fact]
    public void AStepExactlyAtAClosedBoundIsAccepted() => AssertReaches(Truth, SparseDeblurring(), Options("inertial-forward-backward", "step=0.5", 100));

    [Fact]
    public void TheStoppingRuleEndsARunThatHasSettled()
    {
        Solution solution = Solver.Solve(SparseDeblurring());
        Assert.Equal(StopReason.Tolerance, solution.Stop);
        Naive.AssertNear(Truth.Pixels.Wide(), solution.Images[0].Pixels, 1e-3);
        Assert.Equal(Truth.Flux() + Grid.Count / 4.0, solution.Objective!.Value, 0.01);
    }

    [Fact]
    public void EveryMethodIsTested()
    {
        IEnumerable<string> others =
        [
            "richardson-lucy", "accelerated-richardson-lucy", "multiplicative", "proximal-point", "bregman-proximal-point", "bregman-haugazeau",
            "cyclic-projections", "parallel-projections",
        ];
        Assert.Empty(Solver.Methods.Except(OnLeastSquares.Select(row => (string)row[0])).Except(others));
    }

    private static Term NonNegative => new(Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity)));

    private static Problem Periodic(params Term[] terms) => new(Grid, terms) { Boundary = Boundary.Periodic };

    private static Problem SparseDeblurring() => Periodic(
        new Term(Function.Indicator(ConvexSet.Box(0, 10))), new(Function.L1()), new(Function.SquaredL2(), 1, Blur, Truth.Blurred(Kernel).Map(value => value + 0.5)));

    private static SolverOptions Options(string method, string option, int iterations)
    {
        var options = new SolverOptions { Method = method, Iterations = iterations, Tolerance = 0 };
        return option.Split('=') switch
        {
            ["memory", var rule] => options with { Memory = MemoryRule.Parse(rule) },
            ["activation", var way] => options with { Activation = EnumNames.Parse<Activation>(way, "") },
            ["entropy", var name] => options with { Entropy = Entropy.Named(name) },
            ["step", var step] => options with { Step = double.Parse(step, null) },
            ["relaxation", var relaxation] => options with { Relaxation = double.Parse(relaxation, null) },
            _ => options,
        };
    }

    private static Volume Solve(Problem problem, SolverOptions options) => Solver.Solve(problem, options, TestBackends.Get("cpu")).Images[0];

    private static void AssertReaches(Volume expected, Problem problem, SolverOptions options, double tolerance = 1e-3) =>
        Naive.AssertNear(expected.Pixels.Wide(), Solve(problem, options).Pixels, tolerance);
}
