using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class LaneMathTests
{
    [Fact]
    public void ExpAndLogAreWithinThreeUlps()
    {
        foreach (float x in Naive.Uniform(20000, 1, -87, 88))
        {
            AssertUlps(Math.Exp(x), LaneMath.Exp<Lane1>(x).Value, 3);
            float positive = MathF.Exp(x), nearOne = 1 + x / 300;
            AssertUlps(Math.Log(positive), LaneMath.Log<Lane1>(positive).Value, 3);
            AssertUlps(Math.Log(nearOne), LaneMath.Log<Lane1>(nearOne).Value, 3);
        }
    }

    [Fact]
    public void LambertWIsWithinFourUlpsOverItsWholeRange()
    {
        IEnumerable<float> exponents = Naive.Uniform(4000, 2, -87, 20).Concat(Naive.Uniform(4000, 3, -3, 3)).Concat(Naive.Uniform(4000, 4, -20, 87).Select(MathF.Exp));
        foreach (float z in exponents.Append(0).Append(1))
        {
            AssertUlps(Omega(z), LaneMath.Omega<Lane1>(z).Value, 4);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void TheLambertWStepSolvesItsEquation(string backend)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        float[] duals = [.. Naive.Uniform(500, 5, -60, 60), 1e6f, 1e20f];
        Tensor x = workspace.Upload(new(1, duals.Length), duals);
        default(ShannonProxOfSquare).Run(x, x, 0.5);
        foreach ((float u, float found) in duals.Zip(x.ToArray()))
        {
            AssertUlps(Omega(u), found, 4);
        }
    }

    private static double Omega(double z) => Math.Exp(Naive.Root(s => Math.Exp(s) + s - z, -100, 100));

    private static void AssertUlps(double expected, float found, int ulps) =>
        Assert.True(Math.Abs(found - expected) <= ulps * Math.Abs(expected) / (1 << 23), $"{found} is not within {ulps} ulps of {expected}.");
}
