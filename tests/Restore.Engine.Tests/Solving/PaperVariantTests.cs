namespace Restore.Engine.Tests.Solving;

/// <summary>Sequences, variable distances, errors and parallel sums, each against a closed form.</summary>
[Collection(TestBackends.Collection)]
public class PaperVariantTests
{
    private static readonly Shape Grid = new(4, 5);
    private static readonly Volume Data = Scenes.Random(Grid, 1, 1, 5), Ones = Data.Map(_ => 1);
    private static readonly Term Fit = new(Function.SquaredL2(), Data: Data);

    [Fact]
    public void EachIterationTakesItsOwnStepAndRelaxationAndTheLastOnesHold()
    {
        double[] steps = [0.1, 2, 0.3], relaxations = [0.5, 1.5];
        double left = Enumerable.Range(0, 5).Aggregate(1.0, (gap, n) =>
            gap * (1 - relaxations[Math.Min(n, 1)] * (1 - 1 / (1 + 2 * steps[Math.Min(n, 2)]))));
        Volume x = Solve(Periodic(Fit), Steps("proximal-point", 5) with { Steps = steps, Relaxations = relaxations });
        Naive.AssertNear(Data.Map(y => y * (1 - left)).Pixels.Wide(), x.Pixels, 1e-6);
    }

    [Theory]
    [InlineData("forward-backward")]
    [InlineData("inertial-forward-backward")]
    [InlineData("variable-metric-forward-backward")]
    [InlineData("bregman-forward-backward")]
    [InlineData("douglas-rachford")]
    [InlineData("peaceman-rachford")]
    [InlineData("ppxa")]
    [InlineData("primal-dual")]
    [InlineData("forward-backward-forward")]
    [InlineData("projective")]
    [InlineData("bregman-projective")]
    public void ASequenceOfStepsChangesThePathAndNotTheLimit(string method)
    {
        Problem problem = Shrinking();
        SolverOptions varying = Steps(method, 6) with { Steps = [0.3, 0.02, 0.05, 0.2] };
        Assert.True(Naive.Distance(Solve(problem, varying).Pixels, Solve(problem, Steps(method, 6) with { Step = 0.3 }).Pixels.Wide()) > 1e-4);
        Naive.AssertNear(Data.Pixels.Wide(), Solve(problem, varying with { Iterations = 1500 }).Pixels, 1e-3);
    }

    [Fact]
    public void AMemberOutsideTheTheoremIsRefusedBeforeTheRun() => Assert.Contains(
        "below 1 ",
        Assert.Throws<InvalidInputException>(() => Solve(Shrinking(), Steps("forward-backward", 1) with { Steps = [0.1, 0.2, 1.5, 0.1] })).Message,
        StringComparison.Ordinal);

    /// <summary>Under Shannon's entropy over u, a step on x ln(x / r) is a geometric mean with the weight step * u.</summary>
    [Fact]
    public void TheProximalPointMethodFollowsASequenceOfDistances()
    {
        Volume[] metrics = [Scenes.Random(Grid, 2, 0.5, 2), Scenes.Random(Grid, 3, 0.5, 2)];
        Problem problem = Periodic(new Term(Function.ReverseKl(), Data: Data)) with { Start = [Ones] };
        Volume x = Solve(problem, Steps("bregman-proximal-point", 3) with { Step = 0.4, Metrics = metrics });
        double Left(int i) => 1 / (1 + 0.4 * metrics[0].Pixels[i]) / Math.Pow(1 + 0.4 * metrics[1].Pixels[i], 2);
        Naive.AssertNear([.. Data.Pixels.Select((r, i) => Math.Pow(r, 1 - Left(i)))], x.Pixels, 1e-5);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("shannon")]
    public void AProjectionInAVariableDistanceMovesEachPixelByItsMetric(string entropy)
    {
        Volume metric = Scenes.Random(Grid, 2, 0.5, 2);
        double[] Moved(double t) => [.. Data.Pixels.Zip(metric.Pixels, (x, u) => entropy == "shannon" ? x * Math.Exp(t * u) : x + t * u)];
        Problem problem = Periodic(new Term(Function.Indicator(ConvexSet.Hyperplane(100)))) with { Start = [Data] };
        Volume found = Solve(problem, Steps("cyclic-projections", 1) with { Entropy = Entropy.Named(entropy), Metrics = [metric, Ones] });
        Naive.AssertNear(Moved(Naive.Root(t => Moved(t).Sum() - 100, -5, 5)), found.Pixels, 1e-5);
    }

    [Fact]
    public void EachUnknownStepsInItsOwnEntropy()
    {
        var problem = Periodic(new Term(Function.SquaredL2(), 0.5, LinearOperator.Sum(LinearOperator.Unknown(0), LinearOperator.Unknown(1)), Data)) with
        {
            Unknowns = 2,
            Start = [Ones, Ones],
        };
        SolverOptions options = Steps("bregman-forward-backward", 1) with
        {
            Step = 0.01,
            Activation = Activation.Explicit,
            Entropy = Entropy.PerUnknown(Entropy.Shannon, Entropy.Burg),
        };
        IReadOnlyList<Volume> found = Solver.Solve(problem, options, TestBackends.Get("cpu")).Images;
        Naive.AssertNear(Data.Map(y => Math.Exp(-0.01 * (2 - y))).Pixels.Wide(), found[0].Pixels, 1e-6);
        Naive.AssertNear(Data.Map(y => 1 / (1 + 0.01 * (2 - y))).Pixels.Wide(), found[1].Pixels, 1e-6);
    }

    [Theory]
    [InlineData("projective")]
    [InlineData("bregman-projective")]
    [InlineData("bregman-haugazeau")]
    public void ErrorsThatDieOutChangeThePathAndNotTheLimit(string method)
    {
        SolverOptions plain = Steps(method, 4), disturbed = plain with { Errors = ErrorTerms.Random(0.5, decay: 2) };
        Assert.True(Naive.Distance(Solve(Shrinking(), plain).Pixels, Solve(Shrinking(), disturbed).Pixels.Wide()) > 1e-3);
        Naive.AssertNear(Data.Pixels.Wide(), Solve(Shrinking(), disturbed with { Iterations = 3000 }).Pixels, 5e-3);
    }

    /// <summary>The infimal convolution of |t| and t^2 / (2 rho) is Huber's function over rho.</summary>
    [Fact]
    public void AParallelSumOfTheNormAndASquareIsHubersFunction()
    {
        const double Rho = 0.8;
        Function sum = Function.ParallelSum(Function.L21(), Function.SquaredL2(), Rho / 2);
        Solution found = Solver.Solve(Periodic(Fit, new(sum, 0.7, LinearOperator.Gradient())));
        Solution huber = Solver.Solve(Periodic(Fit, new(Function.HuberL21(Rho), 0.7 / Rho, LinearOperator.Gradient())));
        Assert.Equal(("primal-dual", StopReason.Tolerance), (found.Method, found.Stop));
        Naive.AssertNear(huber.Images[0].Pixels.Wide(), found.Images[0].Pixels, 1e-4);
        Assert.Equal(huber.Objective!.Value, found.Objective!.Value, 1e-3);
    }

    /// <summary>Where the iterates near the limit from one side, the best convex mix is the last. Where they swing, it lies between.</summary>
    [Theory]
    [InlineData(0.5, false)]
    [InlineData(1.9, true)]
    public void ConvexAndersonInterpolatesAndNeverExtrapolates(double relaxation, bool swings)
    {
        SolverOptions plain = Steps("proximal-point", 3) with { Step = 10, Relaxation = relaxation };
        Volume convex = Solve(Periodic(Fit), plain with { Memory = MemoryRule.ConvexAnderson(2) });
        Volume bare = Solve(Periodic(Fit), plain);
        Assert.True(Naive.Distance(bare.Pixels, Data.Pixels.Wide()) > 0.1);
        Naive.AssertNear((swings ? Data : bare).Pixels.Wide(), convex.Pixels, 1e-4);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("richardson-lucy")]
    [InlineData("multiplicative")]
    [InlineData("bregman-forward-backward")]
    public void APoissonFitTakesItsBackgroundOff(string method)
    {
        Volume background = Scenes.Random(Grid, 2, 0, 3), counts = new(Grid, [.. Blurred().Pixels.Zip(background.Pixels, (a, b) => a + b)]);
        Volume x = Solve(Periodic(new Term(Function.Poisson(background), 1, LinearOperator.Blur(Kernel), counts)), Steps(method, 1500));
        Naive.AssertNear(Data.Pixels.Wide(), x.Pixels, 1e-3);
    }

    private static Volume Kernel => new(new(1, 3), [0.1f, 0.8f, 0.1f]);

    private static Volume Blurred() => Data.Blurred(Kernel);

    /// <summary>Its minimiser is the data.</summary>
    private static Problem Shrinking() =>
        Periodic(new Term(Function.L1()), new(Function.SquaredL2(), 1, LinearOperator.Blur(Kernel), Blurred().Map(y => y + 0.5)));

    private static Problem Periodic(params Term[] terms) => new(Grid, terms) { Boundary = Boundary.Periodic };

    private static SolverOptions Steps(string method, int count) => new() { Method = method, Iterations = count, Tolerance = 0 };

    private static Volume Solve(Problem problem, SolverOptions options) => Solver.Solve(problem, options, TestBackends.Get("cpu")).Images[0];
}
