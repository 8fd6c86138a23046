using CsCheck;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Kernels.Tests;

/// <summary>Each formula beside its definition in float64: the prox must solve p + step phi'(p) = x.</summary>
public class FormulaTests
{
    private static readonly Gen<(float X, float Datum, float Step)> Cases =
        Gen.Select(Gen.Int[-20000, 20000], Gen.Int[5, 1000], Gen.Int[-300, 200], (x, d, s) => (x / 1000f, d / 100f, MathF.Pow(10, s / 100f)));

    [Fact]
    public void Absolute() => Check(default(AbsoluteFormula), (x, d) => Math.Abs(x - d));

    [Fact]
    public void Square() => Check(default(SquareFormula), (x, d) => Math.Pow(x - d, 2));

    [Fact]
    public void Huber() => Check(new HuberFormula(2), (x, d) => Math.Abs(x - d) is var t && t > 2 ? 2 * t - 2 : t * t / 2);

    [Fact]
    public void LogPenalty() => Check(new LogPenaltyFormula(3), (x, d) => 3 * Math.Abs(x - d) - Math.Log(1 + 3 * Math.Abs(x - d)));

    [Fact]
    public void Vapnik() => Check(new VapnikFormula(1.5f), (x, d) => Math.Pow(Math.Max(Math.Abs(x - d) - 1.5, 0), 2));

    [Fact]
    public void Poisson() => Check(default(PoissonFormula), (x, d) => x - d + d * Math.Log(d / x), lowest: _ => 0);

    [Fact]
    public void ReverseKl() => Check(default(ReverseKlFormula), (x, d) => x * Math.Log(x / d) - x + d, lowest: _ => 0);

    [Fact]
    public void Burg() => Check(default(BurgFormula), (x, d) => x / d - Math.Log(x / d) - 1, lowest: _ => 0);

    [Fact]
    public void LogGamma() => Check(default(LogGammaFormula), (x, d) => x + d * Math.Exp(-x) - Math.Log(d) - 1);

    [Theory]
    [InlineData(1.2f)]
    [InlineData(1.5f)]
    [InlineData(4f)]
    [InlineData(0.5f)]
    [InlineData(-1f)]
    [InlineData(-2.5f)]
    public void Power(float p) =>
        Check(new PowerFormula(p), (x, d) => Math.Pow(Math.Abs(x - d), p) * (p is > 0 and < 1 ? -1 : 1), lowest: p > 1 ? null : d => d);

    [Fact]
    public void AZeroCountPullsTheMeanToZeroAndStaysFinite()
    {
        Assert.Equal(0, default(PoissonFormula).Prox<Lane1>(0.5f, 0f, 1f).Value);
        Assert.Equal(2, default(PoissonFormula).Value<Lane1>(2f, 0f).Value);
        Assert.Equal(1, default(PoissonFormula).Slope<Lane1>(0f, 0f).Value);
    }

    private static void Check<TFormula>(TFormula formula, Func<double, double, double> phi, Func<double, double>? lowest = null) where TFormula : IFormula =>
        Cases.Sample(
            sample =>
            {
                (float x, float d, float step) = sample;
                double edge = lowest?.Invoke(d) ?? -100;
                double Slope(double p) => Math.Min(1e-6, (p - edge) / 100) is var h ? (phi(p + h, d) - phi(p - h, d)) / (2 * h) : 0;
                double expected = Naive.Root(p => p + step * Slope(p) - x, edge + 1e-9, 100);
                Assert.Equal(expected, formula.Prox<Lane1>(x, d, step).Value, 2e-5 * (1 + Math.Abs(x) + d));
                if (x > edge + 0.01 && Math.Abs(x - d) > 0.01)
                {
                    Assert.Equal(phi(x, d), formula.Value<Lane1>(x, d).Value, 2e-5 * (1 + Math.Abs(phi(x, d))));
                    Assert.Equal(Slope(x), formula.Slope<Lane1>(x, d).Value, 1e-4 * (1 + Math.Abs(Slope(x))));
                }
            },
            seed: "0N0XIzNsQ0O2", iter: 400, threads: 1);
}
