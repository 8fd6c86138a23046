using System.Globalization;
using Restore.Engine.Inertia;

namespace Restore.Engine;

/// <summary>How earlier iterates are mixed into the point that a step starts from. Iterates before the first equal the first.</summary>
public abstract class MemoryRule
{
    private const int MostWeights = 20;
    private const int MostDepth = 20;
    private const double SumTolerance = 1e-6;

    private protected MemoryRule(string text) => Text = text;

    /// <summary>The step starts from the last iterate.</summary>
    public static MemoryRule None { get; } = new AffineRule("none", [1]);

    /// <summary>Whether it steps past the last iterate, which needs more careful default steps.</summary>
    internal virtual bool Extrapolates => true;

    /// <summary>Whether it is a proper mean, under which even a merely nonexpansive map converges.</summary>
    internal bool Damps => !Extrapolates && this != None;

    /// <summary>
    /// The share of the plain bound on relaxation that is stable under it. Inertia amplifies an oscillation that
    /// changes sign at each step by some factor K, which leaves (1 + 1 / K) / 2.
    /// </summary>
    internal virtual double Room => 1;

    /// <summary>Whether the relaxation may reach its bound.</summary>
    internal bool AllowsBound => Damps || Room < 1;

    private string Text { get; }

    /// <summary>Mann's means: the weights of x_n, x_n-1, ..., which must sum to 1.</summary>
    public static MemoryRule Mean(params IReadOnlyList<double> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        bool countFits = weights.Count is > 0 and <= MostWeights;
        if (!countFits || !weights.All(weight => weight > 0) || Math.Abs(weights.Sum() - 1) > SumTolerance)
        {
            throw new InvalidInputException(
                $"The weights of a mean must be at most {MostWeights} positive numbers that sum to 1, as in mean:0.7,0.3.");
        }

        return weights.Count == 1 ? None : new AffineRule(Describe("mean", weights), [.. weights]);
    }

    /// <summary>Inertia of (n - 1) / (n + alpha), for alpha above 2.</summary>
    public static MemoryRule Inertial(double alpha) => alpha > 2 && double.IsFinite(alpha)
        ? new InertialRule(Describe("inertial", [alpha]), alpha, guarded: true)
        : throw new InvalidInputException($"The alpha of inertial:alpha must be above 2, not {alpha}.");

    /// <summary>Order-3 inertia: x_n + eta (x_n - x_n-1) + sigma (x_n-1 - x_n-2), with eta + sigma below 1.</summary>
    public static MemoryRule Inertial(double eta, double sigma) => eta >= 0 && sigma >= 0 && eta + sigma < 1
        ? new AffineRule(Describe("inertial", [eta, sigma]), [1 + eta, sigma - eta, -sigma])
        : throw new InvalidInputException(
            $"In inertial:eta,sigma neither may be negative and their sum must be below 1, not {eta + sigma}.");

    /// <summary>Anderson's acceleration over the last <paramref name="depth"/> steps. A mix that raises the residual is taken back.</summary>
    public static MemoryRule Anderson(int depth) => new AndersonRule(Describe("anderson", [depth]), Checked(depth), isConvex: false);

    /// <summary>The same with weights from 0 to 1, as Glaudin (3.30) prints it. No mix is taken back.</summary>
    public static MemoryRule ConvexAnderson(int depth) => new AndersonRule(Describe("convex-anderson", [depth]), Checked(depth), isConvex: true);

    /// <summary>The rule as the command line writes it.</summary>
    public override string ToString() => Text;

    internal static MemoryRule Parse(string text)
    {
        string[] halves = text.Split(':', 2);
        double[] numbers = halves.Length < 2 ? [] : [.. halves[1].Split(',').Select(NumberOrNaN)];
        return (halves[0], numbers) switch
        {
            ("none", []) => None,
            ("mean", [_, ..]) => Mean(numbers),
            ("inertial", [var alpha]) => Inertial(alpha),
            ("inertial", [var eta, var sigma]) => Inertial(eta, sigma),
            ("anderson", [var depth]) when double.IsInteger(depth) => Anderson((int)depth),
            ("convex-anderson", [var depth]) when double.IsInteger(depth) => ConvexAnderson((int)depth),
            _ => throw new InvalidInputException(
                $"'{text}' is not a memory. Use none, mean:0.7,0.3, inertial:3, inertial:0.5,0.2, anderson:5 or convex-anderson:5."),
        };
    }

    internal abstract Mixer? Begin(Tensor[] state);

    private static int Checked(int depth) =>
        depth is >= 1 and <= MostDepth ? depth : throw new InvalidInputException($"The depth of anderson must be from 1 to {MostDepth}, not {depth}.");

    private static double NumberOrNaN(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    private static string Describe(string name, IEnumerable<double> numbers) =>
        $"{name}:{string.Join(',', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)))}";
}
