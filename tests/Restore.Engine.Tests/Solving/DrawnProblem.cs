using MathNet.Numerics.LinearAlgebra;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests.Solving;

/// <summary>A random problem from the catalogue, in random units, with the minimiser that its twin finds in units of 1.</summary>
internal sealed class DrawnProblem
{
    private const int Side = 6, Pixels = Side * Side;
    private const double Corner = 0.15;
    private static readonly Shape Grid = new(Side, Side);

    private readonly Random random;
    private readonly double unit, factor;
    private readonly double[] truth;
    private readonly List<Term> terms = [];
    private readonly List<(TwinProx, Matrix<double>)> twins = [];

    public DrawnProblem(int seed)
    {
        random = new(seed);
        int decade = 2 * (seed % 7) - 6;
        unit = Math.Pow(10, decade);
        factor = Math.Pow(unit, random.Next(3)) * Between(1e-2, 1e2);
        truth = [.. Enumerable.Range(0, Pixels).Select(i => (i / Side < 3 ? 0.3 : 1) + (i % Side < 2 ? 0.5 : 0))];
        AddFit();
        for (int priors = random.Next(3); priors > 0; priors--)
        {
            AddPrior();
        }

        if (random.Next(2) == 0)
        {
            Add(Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity)), (point, _) => [.. point.Select(u => Math.Max(u, 0))]);
        }

        if (random.Next(2) == 0)
        {
            AddSet();
        }

        Problem = new(Grid, terms) { Boundary = Boundary.Periodic };
        Minimiser = [.. Twin.Minimise(twins).Select(value => value * unit)];
    }

    public Problem Problem { get; }

    public double[] Minimiser { get; }

    public override string ToString() => $"in units of {unit:G1}: "
        + string.Join(" + ", terms.Select((term, i) => $"{term.Weight:G2} {term.Function.Name}({term.Operator?.GetType().Name})"));

    private static Matrix<double> MatrixOf(LinearOperator map)
    {
        using Backend backend = Backend.Open("cpu", threads: 1);
        using var workspace = new Workspace(backend);
        return Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, Pixels).Select(column =>
        {
            Tensor impulse = workspace.Upload(Grid, [.. Enumerable.Range(0, Pixels).Select(i => i == column ? 1f : 0)]);
            using Loan loan = map.Image(impulse, out Tensor image);
            return Array.ConvertAll(image.ToArray(), value => (double)value);
        }));
    }

    private static double Dot(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (p, q) => p * q).Sum();

    private static Volume Image(IEnumerable<double> values, double scale = 1) => new(Grid, [.. values.Select(value => (float)(value * scale))]);

    private double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    private double[] Draw(Func<double> value) => [.. truth.Select(_ => value())];

    /// <param name="function">In the problem's units.</param>
    /// <param name="prox">In units of 1.</param>
    /// <param name="degree">The power of the unit by which the two functions differ.</param>
    /// <param name="weight">In units of 1.</param>
    /// <param name="map">The identity if null.</param>
    /// <param name="data">In units of 1.</param>
    private void Add(Function function, TwinProx prox, double degree = 0, double weight = 1, LinearOperator? map = null, double[]? data = null)
    {
        terms.Add(new(function, weight * factor / Math.Pow(unit, degree), map, data is null ? null : Image(data, unit)));
        twins.Add(((point, step) => prox(point, step * weight), MatrixOf(map ?? LinearOperator.Identity)));
    }

    /// <summary>An even penalty, its degree, and its slope.</summary>
    private (Function Function, double Degree, Func<double, double> Slope) Penalty(int kinds) => random.Next(kinds) switch
    {
        0 => (Function.L1(), 1, t => Math.Sign(t)),
        1 => (Function.SquaredL2(), 2, t => 2 * t),
        2 => (Function.Huber(Corner * unit), 2, t => Math.Clamp(t, -Corner, Corner)),
        3 => (Function.LogPenalty(1 / (Corner * unit)), 0, t => t / Corner / (Corner + Math.Abs(t))),
        4 => (Function.Vapnik(Corner * unit), 2, t => 2 * (t - Math.Clamp(t, -Corner, Corner))),
        _ => (Function.Power(1.5), 1.5, t => 1.5 * Math.Sign(t) * Math.Sqrt(Math.Abs(t))),
    };

    private void AddFit()
    {
        LinearOperator blur = LinearOperator.Blur(new Volume(new(3, 3), [0, 0.1f, 0, 0.08f, 0.65f, 0.12f, 0, 0.05f, 0]));
        LinearOperator map = random.GetItems([LinearOperator.Identity, blur, blur, blur.Then(LinearOperator.Mask(Image(Draw(() => Between(0.5, 1.5)))))], 1)[0];
        double[] y = [.. (MatrixOf(map) * Vector<double>.Build.Dense(truth)).Select(value => value * Between(0.75, 1.3))];
        double background = 0.1 * random.Next(2);
        switch (random.Next(unit == 1 ? 11 : 9))
        {
            case 0 or 1:
                Add(Function.Poisson(background * unit), Twin.OfSlope((t, i) => 1 - y[i] / (t + background), -background), 1, 1, map, y);
                break;
            case 2:
                Add(Function.ReverseKl(), Twin.OfSlope((t, i) => Math.Log(t / y[i]), 0), 1, 1, map, y);
                break;
            case 3:
                Add(Function.Burg(), Twin.OfSlope((t, i) => 1 / y[i] - 1 / t, 0), 0, 1, map, y);
                break;
            case 4:
                Add(Function.SquaredL2(), Twin.OfSlope((t, i) => 2 * (t - y[i])), 2, 1, map, y);
                break;
            case > 8:
                Add(Function.LogGamma(), Twin.OfSlope((t, i) => 1 - y[i] * Math.Exp(-t)), 0, 1, map, y);
                Add(Function.Of(Entropy.Shannon), Twin.OfSlope((t, _) => Math.Log(t), 0), 0, 0.3);
                break;
            default:
                var (function, degree, slope) = Penalty(6);
                Add(function, Twin.OfSlope((t, i) => slope(t - y[i])), degree, 1, map, y);

                // The ridge makes the minimiser unique.
                Add(Function.SquaredL2(), Twin.OfSlope((t, _) => 2 * t), 2, Between(3e-3, 3e-2));
                break;
        }
    }

    private void AddPrior()
    {
        LinearOperator gradient = LinearOperator.Gradient();
        LinearOperator map = random.GetItems([gradient, gradient, LinearOperator.Hessian(), LinearOperator.Wavelet(1), LinearOperator.Identity], 1)[0];
        double weight = Between(1e-3, 0.3);
        switch (random.Next(8))
        {
            case 0 or 1 or 2:
                Add(Function.L21(), Twin.OfLengths(Pixels, _ => 1), 1, weight, map);
                break;
            case 3:
                Add(Function.HuberL21(Corner * unit), Twin.OfLengths(Pixels, length => Math.Min(length, Corner)), 2, weight, map);
                break;
            case 4:
                Add(Function.L2(), Twin.OfLengths(1, _ => 1), 1, weight, map);
                break;
            case 5:
                Add(Function.GeneralisedHuber(ConvexSet.Box(0, Corner * unit)), Twin.OfSlope((t, _) => Math.Clamp(t, 0, Corner)), 2, weight, map);
                break;
            default:
                var (function, degree, slope) = Penalty(6);
                Add(function, Twin.OfSlope((t, _) => slope(t)), degree, weight, map);
                break;
        }
    }

    /// <summary>Hard, or soft at any stiffness.</summary>
    private void AddSet()
    {
        (ConvexSet set, Func<double[], double[]> project) = DrawSet();
        if (random.Next(2) == 0)
        {
            Add(Function.Indicator(set), (point, _) => project(point));
            return;
        }

        var (penalty, degree, slope) = Penalty(5);
        Add(Function.Distance(set, penalty), Twin.OfDistance(project, slope), degree, Between(0.1, 1e3));
    }

    /// <summary>Each holds the truth, so the problem is feasible.</summary>
    private (ConvexSet, Func<double[], double[]>) DrawSet()
    {
        double[] normal = Draw(() => Between(0.2, 2)), known = Draw(() => random.Next(3) / 2);
        double[] Along(double[] x, double least)
        {
            double excess = Math.Max(least, Dot(x, normal) - Dot(truth, normal)) / Dot(normal, normal);
            return [.. x.Zip(normal, (u, n) => u - excess * n)];
        }

        double[] WithinBall(double[] x)
        {
            double length = Math.Sqrt(x.Zip(truth, (u, centre) => (u - centre) * (u - centre)).Sum());
            return [.. x.Zip(truth, (u, centre) => centre + (u - centre) * Math.Min(1, 0.4 / length))];
        }

        // The frequencies of the first row belong to the means of the columns.
        double[] WithTrueColumns(double[] x) =>
            [.. x.Select((u, i) => u + Enumerable.Range(0, Side).Average(row => truth[row * Side + i % Side] - x[row * Side + i % Side]))];

        return random.Next(6) switch
        {
            0 => (ConvexSet.Box(0.29 * unit, 1.51 * unit), x => [.. x.Select(u => Math.Clamp(u, 0.29, 1.51))]),
            1 => (ConvexSet.Ball(0.4 * unit, Image(truth, unit)), WithinBall),
            2 => (ConvexSet.HalfSpace(Dot(truth, normal) * unit, Image(normal)), x => Along(x, 0)),
            3 => (ConvexSet.Hyperplane(Dot(truth, normal) * unit, Image(normal)), x => Along(x, double.NegativeInfinity)),
            4 => (ConvexSet.KnownPixels(Image(truth, unit), Image(known)), x => [.. x.Select((u, i) => known[i] > 0 ? truth[i] : u)]),
            _ => (ConvexSet.KnownSpectrum(Image(truth, unit), Image(truth.Select((_, i) => i < Side ? 1.0 : 0))), WithTrueColumns),
        };
    }
}
