using Restore.Engine.Entropies;
using Restore.Kernels.Pointwise;

namespace Restore.Engine;

/// <summary>A Legendre function, which gives a Bregman method its distance and keeps the iterates inside its domain.</summary>
public abstract class Entropy
{
    private protected Entropy(string name, double lower, double upper)
    {
        Name = name;
        Lower = lower;
        Upper = upper;
    }

    /// <summary>x ln x - x, for x &gt; 0.</summary>
    public static Entropy Shannon { get; } = new Entropy<ShannonEntropy>("shannon", 0, double.PositiveInfinity);

    /// <summary>-ln x, for x &gt; 0.</summary>
    public static Entropy Burg { get; } = new Entropy<BurgEntropy>("burg", 0, double.PositiveInfinity);

    /// <summary>x ln x + (1 - x) ln(1 - x), for 0 &lt; x &lt; 1.</summary>
    public static Entropy FermiDirac { get; } = new Entropy<FermiDiracEntropy>("fermi-dirac", 0, 1);

    /// <summary>-sqrt(1 - x^2), for -1 &lt; x &lt; 1.</summary>
    public static Entropy Hellinger { get; } = new Entropy<HellingerEntropy>("hellinger", -1, 1);

    /// <summary>x^2 / 2.</summary>
    public static Entropy Euclidean { get; } = new Entropy<EuclideanEntropy>("euclidean", double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Its name on the command line.</summary>
    public string Name { get; }

    internal static IReadOnlyList<Entropy> All { get; } = [Shannon, Burg, FermiDirac, Hellinger, Euclidean];

    internal double Lower { get; }

    internal double Upper { get; }

    internal static Entropy Named(string name) => All.FirstOrDefault(entropy => entropy.Name == name)
        ?? throw new InvalidInputException($"'{name}' is not an entropy. Use one of {string.Join(", ", All.Select(entropy => entropy.Name))}.");

    internal void ToDual(Tensor x, Tensor result) => ToDual(x, result, 0, 0, 0);

    /// <summary>result = entropy'(x) - step metric direction.</summary>
    internal abstract void ToDual(Tensor x, Tensor result, double step, Operand direction, Operand metric);

    /// <summary>The result whose slope is dual - step direction.</summary>
    internal abstract void FromDual(Tensor dual, Tensor result, double step = 0, Operand direction = default);

    /// <summary>The Bregman distance from x to y.</summary>
    internal abstract double Distance(Tensor x, Operand y, Operand weights);

    /// <summary>The sum of p q / entropy''(x).</summary>
    internal abstract double DualProduct(Tensor x, Operand p, Operand q);

    /// <summary>
    /// Moves a start on the edge of the domain, where a multiplicative method would stay for ever, just
    /// inside. Refuses one that lies outside.
    /// </summary>
    internal void Admit(Tensor start)
    {
        if (this == Euclidean)
        {
            return;
        }

        double least = start.Min();
        double most = start.Max();
        if (least < Lower || most > Upper)
        {
            throw new InvalidInputException(
                $"The start runs from {least:G4} to {most:G4}, but the {Name} entropy needs values between {Lower} and {Upper}. Change the start or the entropy.");
        }

        double margin = 1e-6 * (most > 0 && double.IsInfinity(Upper) ? most : 1);
        default(Choose).Run(start, Lower, start, start, Lower + margin);
        if (double.IsFinite(Upper))
        {
            default(Choose).Run(start, start, Upper, start, Upper - margin);
        }
    }
}
