using Restore.Engine.Entropies;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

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

    /// <summary>How many unknowns it is for. Null if it serves any number.</summary>
    internal virtual int? Unknowns => null;

    /// <summary>An entropy of your own: the sum over the pixels of a Legendre function. The formulas run on the host, and are checked at two points.</summary>
    /// <param name="name">For messages.</param>
    /// <param name="lower">The lower end of its domain, which may be infinite.</param>
    /// <param name="upper">The upper one.</param>
    /// <param name="value">The function.</param>
    /// <param name="slope">Its derivative.</param>
    /// <param name="inverseSlope">The point that has a slope. For a slope that none has, the nearer end of the domain.</param>
    /// <exception cref="InvalidInputException">The formulas do not agree.</exception>
    public static Entropy Define(
        string name, double lower, double upper, Func<double, double> value, Func<double, double> slope, Func<double, double> inverseSlope)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(slope);
        ArgumentNullException.ThrowIfNull(inverseSlope);
        return lower < upper
            ? new HostEntropy(name, lower, upper, value, slope, inverseSlope)
            : throw new InvalidInputException($"The domain of the {name} entropy, from {lower} to {upper}, is empty.");
    }

    /// <summary>One entropy for each of a problem's unknowns, as in Nguyen (6.22).</summary>
    public static Entropy PerUnknown(params IEnumerable<Entropy> entropies) => entropies.ToArray() switch
    {
        [] => throw new InvalidInputException("Give an entropy for each unknown."),
        var all when Array.Exists(all, each => each.Unknowns is not null) => throw new InvalidInputException("Each unknown takes a single entropy."),
        [var only] => only,
        var all => new EntropyPerUnknown(all),
    };

    /// <summary>Several names that are joined by + are one for each unknown.</summary>
    internal static Entropy Named(string name) => PerUnknown(name.Split('+').Select(own => All.FirstOrDefault(entropy => entropy.Name == own)
        ?? throw new InvalidInputException($"'{own}' is not an entropy. Use one of {string.Join(", ", All.Select(entropy => entropy.Name))}.")));

    internal virtual Entropy OfUnknown(int index) => this;

    /// <summary>A point well inside the domain, about a size from its one end if it has just one.</summary>
    internal double Middle(double size) => (double.IsFinite(Lower), double.IsFinite(Upper)) switch
    {
        (true, true) => (Lower + Upper) / 2,
        (true, false) => Lower + size,
        (false, true) => Upper - size,
        _ => 0,
    };

    /// <summary>Whether <see cref="Prox"/> takes a function.</summary>
    internal virtual bool Suits(Function f) => f.HasBregmanProx(this);

    /// <inheritdoc cref="Function.BregmanProx(Entropy, Tensor, double, Operand, Tensor)"/>
    internal virtual void Prox(Function f, Tensor dual, double step, Operand metric, Tensor result) => f.BregmanProx(this, dual, step, metric, result);

    /// <summary>The same for any separable function with a gradient: the left side increases with p, so each pixel halves its own bracket.</summary>
    internal virtual void Bisect(Function f, Tensor dual, double step, Operand metric, Tensor result)
    {
        // The search runs in a coordinate that covers the open domain: ln p for Burg's entropy, else the slope.
        Entropy chart = this == Burg ? Shannon : this;
        using Loan a = dual.Borrow(out Tensor place), b = dual.Borrow(out Tensor p), c = dual.Borrow(out Tensor side);
        place.Set(0);
        for (double move = this == Hellinger ? 1024 : 32; move > 1e-8; move /= 2)
        {
            chart.FromDual(place, p);
            f.Gradient(p, side);
            ToDual(p, side, -step, side, metric);
            default(Choose).Run(side, side, dual, move, -move);
            place.Add(1, side);
        }

        chart.FromDual(place, result);
    }

    /// <summary>The mean of 1 / entropy''(x): a Bregman step moves x about as far as a Euclidean one of that many times its length.</summary>
    internal double Mobility(Tensor x) => DualProduct(x, 1, 1) / (x.Shape.Count * x.Components);

    /// <summary>Projects onto the closed domain.</summary>
    internal virtual void Confine(Tensor x) => default(Clip).Run(x, x, Math.Max(Lower, -LaneMath.Huge), Math.Min(Upper, LaneMath.Huge));

    // Each entropy is its distance to a fixed point, plus its tangent there.
    internal virtual double Value(Tensor x)
    {
        (double centre, double value) = this switch
        {
            _ when this == Shannon => (1.0, -1.0),
            _ when this == Burg => (1.0, 1.0),
            _ when this == FermiDirac => (0.5, -Math.Log(2)),
            _ when this == Hellinger => (0.0, -1.0),
            _ => (0.0, 0.0),
        };
        return Distance(x, centre, 1) + value * x.Shape.Count * x.Components - (this == Burg ? x.Sum() : 0);
    }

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
    internal virtual void Admit(Tensor start)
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
