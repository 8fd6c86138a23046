using Restore.Engine.Functions;
using Restore.Engine.Methods;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class FunctionTests
{
    private static readonly Shape Grid = new(6, 10);
    private static readonly Volume Data = Scenes.Random(Grid, 1, 0.2, 2), Mask = Scenes.Random(Grid, 2).Map(value => value > 0.3 ? 1 : 0);

    private static readonly Dictionary<string, ConvexSet> Sets = new()
    {
        ["box"] = ConvexSet.Box(0.3, 0.6),
        ["ball"] = ConvexSet.Ball(1.5, Data),
        ["half-space"] = ConvexSet.HalfSpace(3, Data),
        ["hyperplane"] = ConvexSet.Hyperplane(40),
        ["pixels"] = ConvexSet.KnownPixels(Data, Mask),
        ["spectrum"] = ConvexSet.KnownSpectrum(Data, Mask),
    };

    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["l2"] = Function.L2().WithData(Data),
        ["l21"] = Function.L21(),
        ["huber-l21"] = Function.HuberL21(0.7),
        ["weighted, shifted poisson"] = new Separable<PoissonFormula>("poisson", default, double.PositiveInfinity) { Data = Data, Weights = Mask, Shift = 0.2 },
        ["saturated poisson"] = new Separable<PoissonFormula>("poisson", default, double.PositiveInfinity) { Data = Data, Weights = Mask.Map(value => 1 - 2 * value) },
        ["linear distance"] = Function.Distance(Sets["spectrum"]),
        ["squared distance"] = Function.Distance(Sets["ball"], Function.SquaredL2()),
        ["huber distance"] = Function.Distance(Sets["box"], Function.Huber(0.5)),
        ["log distance"] = Function.Distance(Sets["half-space"], Function.LogPenalty(2)),
        ["vapnik distance"] = Function.Distance(Sets["pixels"], Function.Vapnik(0.4)),
        ["distance of each pixel"] = Function.Distance(Sets["box"], Function.Huber(0.1), perPixel: true),
        ["generalised huber"] = Function.GeneralisedHuber(Sets["box"]),
        ["wavelet"] = new Composed(0.5, Function.Huber(0.2), LinearOperator.Wavelet(2), Grid),
        ["least squares"] = new LeastSquares([Fit(Psf.Motion(3, 20), 0.7), Fit(Psf.Box(new(2, 3)), 2)]),
        ["shannon"] = Function.Of(Entropy.Shannon),
        ["burg"] = Function.Of(Entropy.Burg),
        ["fermi-dirac"] = Function.Of(Entropy.FermiDirac),
        ["hellinger"] = Function.Of(Entropy.Hellinger),
    };

    public static TheoryData<string> FunctionNames => [.. Functions.Keys];

    public static TheoryData<string> SetNames => [.. Sets.Keys];

    [Theory]
    [MemberData(nameof(FunctionNames))]
    public void TheProxIsAStationaryPointAndTheGradientIsTheValuesSlope(string name)
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Function f = Functions[name];
        Tensor x = workspace.Upload(Grid, Naive.Uniform(Grid.Count * (name.EndsWith("l21", StringComparison.Ordinal) ? 2 : 1), 3, 0.2, 0.9));
        Tensor p = x.Copy(), slope = x.Like(), moved = x.Like();
        const double Step = 0.15, Nudge = 1e-2;
        f.Prox(p, Step, p);
        f.Gradient(p, slope);
        moved.Set(1, p, Step, slope);
        Naive.AssertNear(x.ToArray().Wide(), moved.ToArray(), 1e-5);

        Tensor direction = workspace.Upload(Grid, Naive.Uniform(Grid.Count * x.Components, 4));
        double ValueAt(double along)
        {
            moved.Set(1, x, along, direction);
            return f.Value(moved);
        }

        f.Gradient(x, slope);
        Assert.Equal((ValueAt(Nudge) - ValueAt(-Nudge)) / (2 * Nudge), slope.Dot(direction), 0.01 * Math.Sqrt(slope.Dot(slope)));
    }

    [Theory]
    [MemberData(nameof(SetNames))]
    public void AProjectionMakesAnObtuseAngleWithEveryPointOfTheSet(string name)
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Tensor x = workspace.Upload(Grid, Naive.Uniform(Grid.Count, 5, -1, 3)), p = x.Like(), again = x.Like();
        Sets[name].Project(x, p);
        Sets[name].Project(p, again);
        Assert.True(x.SquaredDistance(p) > 1);
        Naive.AssertNear(p.ToArray().Wide(), again.ToArray(), 1e-5);
        for (int seed = 0; seed < 20; seed++)
        {
            Tensor member = workspace.Upload(Grid, Naive.Uniform(Grid.Count, 100 + seed, -3, 3));
            Sets[name].Project(member, member);
            Assert.True(default(InnerProduct).Over(x, member, p, p) < 1e-3);
        }
    }

    [Theory]
    [InlineData("shannon")]
    [InlineData("burg")]
    [InlineData("fermi-dirac")]
    [InlineData("hellinger")]
    public void EveryBregmanProxSolvesItsOptimalityCondition(string name)
    {
        Entropy entropy = Entropy.Named(name);
        double[] d = Data.Pixels.Wide();
        List<(Function F, Func<double, int, double> Slope)> pairs = [(Function.SquaredL2(), (p, _) => 2 * p), (Function.Of(entropy), (p, _) => Slope(name, p))];
        if (entropy.Lower == 0)
        {
            pairs.AddRange([
                (Function.L1(), (_, _) => 1),
                (Function.Power(3), (p, _) => 3 * p * p),
                (Function.Power(0.5), (p, _) => -0.5 / Math.Sqrt(p)),
                (Function.Power(-1), (p, _) => -1 / (p * p)),
                (Function.Poisson().WithData(Data), (p, i) => 1 - d[i] / p),
                (Function.ReverseKl().WithData(Data), (p, i) => Math.Log(p / d[i])),
                (Function.Burg().WithData(Data), (p, i) => 1 / d[i] - 1 / p)]);
        }

        using var workspace = new Workspace(TestBackends.Get("cpu"));
        float[] duals = Naive.Uniform(Grid.Count, 6, -4, entropy == Entropy.Burg ? -0.5 : 2);
        Tensor u = workspace.Upload(Grid, duals), result = u.Like();
        foreach ((Function f, var slope) in pairs)
        {
            f.BregmanProx(entropy, u, 0.7, 1, result);
            Assert.All(result.ToArray(), (p, i) => Assert.Equal(duals[i], Slope(name, p) + 0.7 * slope(p, i), 2e-4));
        }
    }

    [Fact]
    public void TheShannonProjectionOntoAFluxRescales()
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Tensor x = workspace.Upload(Grid, Data.Pixels);
        ProximalPoint.BregmanStep(Function.Indicator(ConvexSet.Hyperplane(1000)), Entropy.Shannon, new(new(), Grid), 1).Apply(x, 0);
        Naive.AssertNear([.. Data.Pixels.Select(value => 1000 * value / Data.Flux())], x.ToArray(), 1e-5);
    }

    private static double Slope(string entropy, double p) => entropy switch
    {
        "shannon" => Math.Log(p),
        "burg" => -1 / p,
        "fermi-dirac" => Math.Log(p / (1 - p)),
        _ => p / Math.Sqrt(1 - p * p),
    };

    private static Part Fit(Volume psf, double weight) => new(0, weight, Function.SquaredL2().WithData(Data), LinearOperator.Blur(psf), Grid);
}
