namespace Restore.Engine.Tests;

/// <summary>Problems on which a careless solver would give a wrong picture and call it settled.</summary>
public class SolverGuardTests
{
    private static readonly Volume Data = Scenes.Random(new(8, 8), 1, 10, 110);
    private static readonly LinearOperator Blur = LinearOperator.Blur(Psf.Box(new(3, 3)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnOpenBoundaryPutsNoJumpBetweenOppositeEdges(bool separable)
    {
        // One jump of weight 80 pulls two plateaus of 8 pixels in by 80 / (2 * 8).
        Volume step = Scenes.From(new(16, 16), (_, _, x) => x < 8 ? 0 : 100);
        var problem = new Problem(step.Shape, [new(Function.SquaredL2(), Data: step), new(separable ? Function.L1() : Function.L21(), 80, LinearOperator.Gradient())]);
        Volume x = Solver.Solve(problem, new() { Iterations = 5000 }).Images[0];

        // The margin's rows lengthen the jump, so the pull is a little larger at the top and bottom.
        Assert.InRange(x[0, 8, 2], 4.9, 8);
        Assert.InRange(x[0, 8, 13], 92, 95.1);
    }

    [Theory]
    [InlineData("accelerated-richardson-lucy")]
    [InlineData("inertial-forward-backward")]
    public void APoissonFitIsRecognisedOnAnOpenBoundary(string method)
    {
        Volume smooth = Data.Blurred(Psf.Box(new(3, 3)));
        Assert.InRange(Solver.Solve(new(Data.Shape, [Box(0, double.PositiveInfinity), new(Function.Poisson(), 1, Blur, smooth)]), new() { Method = method }).Objective!.Value, -0.01, 0.1);
    }

    [Theory]
    [InlineData("inertial-forward-backward")]
    [InlineData("subgradient-projection")]
    public void AGradientMethodRefusesALikelihoodThatNothingKeepsPositive(string method) =>
        Assert.Throws<InvalidInputException>(() => Solve(new() { Method = method }, new(Function.Poisson(), 1, Blur, Data), new(Function.SquaredL2(), 0.01)));

    [Fact]
    public void ContradictoryConstraintsAreNamed() =>
        AssertWarns("term 2 (indicator)", Solve(new(), new(Function.SquaredL2(), Data: Data), Box(0, 1), Box(2, 3)));

    [Fact]
    public void ADomainThatOnlyTheEntropyImposesIsNamed() =>
        AssertWarns("shannon", Solve(new() { Method = "bregman-projective" }, new Term(Function.SquaredL2(), Data: Data.Map(value => value - 60))));

    [Fact]
    public void ARunThatHasNotSettledSaysSo() => AssertWarns("not settled", Solve(new() { Iterations = 5 }, new Term(Function.SquaredL2(), 1, Blur, Data)));

    [Fact]
    public void BlocksDoNotStopBeforeEverySetHasHadItsTurn() => Assert.All(
        Solve(new() { Method = "parallel-projections", BlockSize = 1 }, [.. Enumerable.Repeat(Box(-5, 5), 6), Box(1, 2)]).Images[0].Pixels, value => Assert.InRange(value, 1, 2));

    [Fact]
    public void InertiaNarrowsTheBounds()
    {
        Term[] terms = [new(Function.SquaredL2(), 1, Blur, Data), Box(0, 255)];
        var inertial = new SolverOptions { Memory = MemoryRule.Inertial(3) };
        Assert.Contains("at most 0.5 ", Assert.Throws<InvalidInputException>(() => Solve(inertial with { Method = "forward-backward", Step = 0.99 }, terms)).Message, StringComparison.Ordinal);
        Assert.Throws<InvalidInputException>(() => Solve(inertial with { Method = "douglas-rachford", Relaxation = 1.99 }, terms));
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e3)]
    public void DefaultStepsFollowTheDataWhereNoTermIsSmooth(double unit)
    {
        double Minimum(double scale) => Solve(new(), new(Function.L1(), 1, Blur, Data.Map(value => value * scale)), new(Function.L21(), 0.1, LinearOperator.Gradient())).Objective!.Value / scale;
        Assert.Equal(1, Minimum(unit) / Minimum(1), 1e-3);
    }

    [Theory]
    [InlineData("shannon", 1)]
    [InlineData("shannon", 0.5)]
    [InlineData("burg", 1)]
    public void ABregmanProjectionReachesADistantPlane(string entropy, double relaxation) => Assert.Equal(1, Solve(
        new() { Method = "cyclic-projections", Entropy = Entropy.Named(entropy), Relaxation = relaxation }, new Term(Function.Indicator(ConvexSet.Hyperplane(1e12)))).Images[0].Flux() / 1e12, 1e-3);

    [Fact]
    public void ManyTermsAreNoObstacle() => Naive.AssertNear(
        Data.Map(value => value - 1 / 64.0).Pixels.Wide(), Solve(new(), [.. Enumerable.Repeat(new Term(Function.SquaredL2(), Data: Data), 32), new(Function.L1())]).Images[0].Pixels, 1e-4);

    private static Term Box(double lower, double upper) => new(Function.Indicator(ConvexSet.Box(lower, upper)));

    private static Solution Solve(SolverOptions options, params Term[] terms) => Solver.Solve(new(Data.Shape, terms) { Boundary = Boundary.Periodic }, options);

    private static void AssertWarns(string text, Solution solution) => Assert.Contains(solution.Warnings, warning => warning.Contains(text, StringComparison.Ordinal));
}
