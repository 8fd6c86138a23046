namespace Restore.Engine.Tests;

/// <summary>For each method, a small problem that it can take. The benchmarks share this file.</summary>
internal static class SampleProblems
{
    public static Problem For(string method, Shape shape)
    {
        var random = new Random(1);
        var data = new Volume(shape, [.. Enumerable.Range(0, (int)shape.Count).Select(_ => 1 + 4 * random.NextSingle())]);
        LinearOperator blur = LinearOperator.Blur(Psf.Motion(3, 20));
        Term box = new(Function.Indicator(ConvexSet.Box(0, 4)));
        Term[] terms = method switch
        {
            _ when method.EndsWith("lucy", StringComparison.Ordinal) => [new(Function.Poisson(), 1, blur, data)],
            "multiplicative" => [new(Function.Poisson(), 1, blur, data), new(Function.HuberL21(0.5), 0.05, LinearOperator.Gradient())],
            _ when method.EndsWith("point", StringComparison.Ordinal) => [new(Function.Poisson(), Data: data)],
            _ when method.EndsWith("projections", StringComparison.Ordinal) => [box, new(Function.Indicator(ConvexSet.Ball(3, data)))],
            _ => [box, new(Function.L1(), 0.1), new(Function.SquaredL2(), 1, blur, data)],
        };
        return new(shape, terms) { Boundary = Boundary.Periodic };
    }
}
