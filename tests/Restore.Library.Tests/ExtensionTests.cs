namespace Restore.Library.Tests;

/// <summary>A function, an operator, a set and fixed-point maps, added from outside the assembly.</summary>
public class ExtensionTests
{
    private static readonly Volume Data = new(new(2, 3), [1, 2, 3, 4, 5, 6]);

    [Theory]
    [InlineData("forward-backward")]
    [InlineData("ppxa")]
    [InlineData("primal-dual")]
    [InlineData("projective")]
    public void AFunctionOfAnOperatorOfOurOwnIsMinimised(string method)
    {
        // |reverse x - y|^2 / 2 + |x|^2 / 2 is least at reverse y / 2.
        var problem = new Problem(Data.Shape, [new(new HalfSquare(), 1, new Reversal(), Data), new(Function.SquaredL2(), 0.5)]);
        AssertNear([3, 2.5f, 2, 1.5f, 1, 0.5f], Solver.Solve(problem, new() { Method = method }));
    }

    [Fact]
    public void ASetOfOurOwnConstrains()
    {
        var problem = new Problem(Data.Shape, [new(Function.Indicator(new Constants())), new(Function.SquaredL2(), Data: Data)]);
        AssertNear([.. Data.Pixels.Select(_ => 3.5f)], Solver.Solve(problem));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void SummableErrorsLeaveTheLimitUnchanged(double error)
    {
        // Halfway to 0 and then halfway to 6 has the fixed point 4.
        FixedPointMap[] maps = [new Halfway(0, error), new Halfway(6, -error)];
        foreach (MemoryRule memory in (MemoryRule[])[MemoryRule.None, MemoryRule.Mean(0.6, 0.4), MemoryRule.Inertial(0.2, 0.1), MemoryRule.Anderson(3)])
        {
            AssertNear([.. Data.Pixels.Select(_ => 4f)], Solver.Iterate(maps, Data, new() { Memory = memory, Relaxation = 1.2, Iterations = 600, Tolerance = 0 }));
        }
    }

    [Fact]
    public void TheAveragingConstantOfACompositionBoundsTheRelaxation()
    {
        // Two maps that are 1/4-averaged compose to 2/5.
        FixedPointMap[] maps = [new Halfway(0, 0), new Halfway(6, 0)];
        Assert.Contains("below 2.5", Assert.Throws<InvalidInputException>(() => Solver.Iterate(maps, Data, new() { Relaxation = 2.6 })).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AMapThatBreaksItsPromiseEndsInAnErrorAndNotAPicture() => Assert.Throws<DivergenceException>(() => Solver.Iterate([new Doubling()], Data));

    private static void AssertNear(float[] expected, Solution solution) =>
        Assert.All(expected.Zip(solution.Images[0].Pixels), pair => Assert.Equal(pair.First, pair.Second, 1e-3));

    private sealed class HalfSquare : Function
    {
        public override double? Lipschitz => 1;

        public override bool HasProx => true;

        public override double Value(Tensor x) => x.Dot(x) / 2;

        public override void Gradient(Tensor x, Tensor result) => result.Assign(1, x, 0, x);

        public override void Prox(Tensor x, double step, Tensor result) => result.Assign(1 / (1 + step), x, 0, x);
    }

    private sealed class Reversal : LinearOperator
    {
        public override double NormBound(Shape shape) => 1;

        public override void Apply(Tensor x, Tensor result) => result.CopyFrom([.. Enumerable.Reverse(x.ToArray())]);

        public override void Adjoint(Tensor y, Tensor result) => Apply(y, result);
    }

    private sealed class Constants : ConvexSet
    {
        public override void Project(Tensor x, Tensor result) => result.CopyFrom([.. Enumerable.Repeat(x.ToArray().Average(), (int)x.Shape.Count)]);
    }

    private sealed class Halfway(double target, double error) : FixedPointMap
    {
        public override double Averaging => 0.25;

        public override void Apply(Tensor x, int iteration) =>
            x.CopyFrom([.. x.ToArray().Select(value => (float)((value + target) / 2 + error / Math.Pow(iteration + 1, 2)))]);
    }

    private sealed class Doubling : FixedPointMap
    {
        public override double Averaging => 0.5;

        public override void Apply(Tensor x, int iteration) => x.Assign(1, x, 1, x);
    }
}
