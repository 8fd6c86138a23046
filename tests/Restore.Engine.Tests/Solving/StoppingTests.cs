using Restore.Engine.Solving;

namespace Restore.Engine.Tests.Solving;

[Collection(TestBackends.Collection)]
public class StoppingTests
{
    private static readonly Shape Grid = new(8, 8);
    private static readonly Volume Data = Scenes.Random(Grid, 1, 1, 5);

    [Theory]
    [InlineData("forward-backward")]
    [InlineData("douglas-rachford")]
    [InlineData("ppxa")]
    [InlineData("primal-dual")]
    [InlineData("forward-backward-forward")]
    public void ATinyStepStallsAndIsNotCalledSettled(string method)
    {
        Solution solution = Solver.Solve(Smoothing(), new() { Method = method, Step = 1e-9 });
        Assert.Equal(StopReason.Stalled, solution.Stop);
        Assert.True(solution.Residual > 0.01);
        Assert.Contains("stalled", solution.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ppxa")]
    [InlineData("primal-dual")]
    [InlineData("projective")]
    [InlineData("forward-backward-forward")]
    [InlineData("bregman-projective")]
    [InlineData("inertial-forward-backward")]
    public void NeitherUnitsNorAFactorOnTheObjectiveChangeThePath(string method)
    {
        float[] Path(double unit, double factor)
        {
            Problem problem = Periodic(
                new(Function.Poisson(), factor, LinearOperator.Blur(Psf.Gaussian(0.6)), Data.Map(y => y * unit)),
                new(Function.HuberL21(0.1 * unit), factor / unit, LinearOperator.Gradient()),
                new(Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity))));
            return Solver.Solve(problem, new() { Method = method, Iterations = 25, Tolerance = 0 }).Images[0].Map(x => x / unit).Pixels;
        }

        Naive.AssertNear(Path(1, 1).Wide(), Path(Math.ScaleB(1, -20), 1), 1e-4);
        Naive.AssertNear(Path(1, 1).Wide(), Path(Math.ScaleB(1, 20), Math.ScaleB(1, -14)), 1e-4);
    }

    [Fact]
    public void ADomainThatBindsIsReportedEvenUnderAPoissonFit()
    {
        // No positive image blurs to so sharp a spike.
        Volume spike = Scenes.From(Grid, (_, y, x) => (y, x) == (4, 4) ? 50 : 1);
        Solution solution = Solver.Solve(Periodic(new Term(Function.Poisson(), 1, LinearOperator.Blur(Psf.Gaussian(0.6)), spike)), new() { Method = "richardson-lucy" });
        Assert.Contains(solution.Warnings, warning => warning.Contains("keeps x between", StringComparison.Ordinal));
    }

    [Fact]
    public void ARaceTakesAnEntrantThatBeatsItsLimitAsTheLimit()
    {
        Backend backend = TestBackends.Get("cpu");
        Problem problem = Smoothing();
        IAttempt Begin(SolverOptions options) => new Attempt(problem, options.Method is null ? new() { Method = "ppxa", Step = 1e-9 } : options, backend);
        RaceResult race = new Race(Begin, default).Run([("good", new() { Method = "primal-dual" })], iterations: 200, tolerance: 0);
        Assert.Equal(Solver.Solve(problem).Objective!.Value, race.Minimum, 1e-3);
        Assert.InRange(race.Laps[0].Distance[^1], 0, 1e-3);
        Assert.StartsWith("good went below", Assert.Single(race.Warnings), StringComparison.Ordinal);
    }

    private static Problem Smoothing() => Periodic(new(Function.L1(), 0.5), new(Function.SquaredL2(), 1, LinearOperator.Blur(Psf.Gaussian(0.5)), Data)) with
    {
        Start = [Data.Map(y => 2 * y)],
    };

    private static Problem Periodic(params Term[] terms) => new(Grid, terms) { Boundary = Boundary.Periodic };
}
