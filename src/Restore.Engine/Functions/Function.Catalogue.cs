using Restore.Engine.Functions;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Engine;

public abstract partial class Function
{
    /// <summary>The sum of absolute values.</summary>
    public static Function L1() => new Separable<AbsoluteFormula>("l1", default, null);

    /// <summary>The Euclidean norm.</summary>
    public static Function L2() => new Distance(ConvexSet.Box(0, 0), (Separable)L1(), perPixel: false, "l2");

    /// <summary>The sum of squares, with no half.</summary>
    public static Function SquaredL2() => new Separable<SquareFormula>("squared-l2", default, 2);

    /// <summary>The sum over pixels of the length of their components: total variation, when applied to a gradient.</summary>
    public static Function L21() => new GroupNorm(0, 1);

    /// <summary>Huber's function of the length of each pixel's components.</summary>
    public static Function HuberL21(double rho) => new GroupNorm(Require.Positive(rho, "rho"), rho);

    /// <summary>The sum of t^2 / 2 up to rho, and of rho |t| - rho^2 / 2 beyond.</summary>
    public static Function Huber(double rho) => new Separable<HuberFormula>("huber", new((float)Require.Positive(rho, "rho")), 1) { Corner = rho };

    /// <summary>The sum of omega |t| - ln(1 + omega |t|).</summary>
    public static Function LogPenalty(double omega) =>
        new Separable<LogPenaltyFormula>("log", new((float)Require.Positive(omega, "omega")), omega * omega) { Corner = 1 / omega };

    /// <summary>The sum of max(|t| - epsilon, 0)^2.</summary>
    public static Function Vapnik(double epsilon) =>
        new Separable<VapnikFormula>("vapnik", new((float)Require.NotNegative(epsilon, "epsilon")), 2) { Corner = epsilon };

    /// <summary>The sum of |t|^p for p &gt;= 1 and, on positive t, of -t^p for 0 &lt; p &lt; 1 or of t^p for p &lt; 0.</summary>
    public static Function Power(double p) => p switch
    {
        1 => L1(),
        2 => SquaredL2(),
        _ when p == 0 || !double.IsFinite(p) => throw new InvalidInputException($"The exponent p must be a number other than 0, not {p}."),
        _ => new Separable<PowerFormula>("power", new((float)p), double.PositiveInfinity) { Exponent = p },
    };

    /// <summary>The Poisson likelihood in nats, sum x - r + r ln(r / x), of the counts r that the term gives as its data.</summary>
    public static Function Poisson() => new Separable<PoissonFormula>("poisson", default, double.PositiveInfinity);

    /// <summary>The Poisson likelihood for the mean x + background.</summary>
    public static Function Poisson(double background) => Over(Require.NotNegative(background, "The background"));

    /// <summary>The same with a background for each pixel.</summary>
    public static Function Poisson(Volume background)
    {
        ArgumentNullException.ThrowIfNull(background);
        Require.NotNegative(background.Pixels.Min(), "Each pixel of the background");
        return Over(background);
    }

    /// <summary>Sum x ln(x / r) - x + r, where r is the term's data. With no data it is Shannon's entropy, plus a constant.</summary>
    public static Function ReverseKl() => new Separable<ReverseKlFormula>("reverse-kl", default, double.PositiveInfinity) { Data = 1 };

    /// <summary>Sum x / r - ln(x / r) - 1, where r is the term's data.</summary>
    public static Function Burg() => new Separable<BurgFormula>("burg", default, double.PositiveInfinity) { Data = 1 };

    /// <summary>The Gamma likelihood of one look for the mean e^x: sum x + r e^-x - ln r - 1, where r is the term's data.</summary>
    public static Function LogGamma() => new Separable<LogGammaFormula>("log-gamma", default, double.PositiveInfinity) { Data = 1 };

    /// <summary>The sum of an entropy over the pixels.</summary>
    public static Function Of(Entropy entropy) => new EntropyFunction(entropy ?? throw new ArgumentNullException(nameof(entropy)));

    /// <summary>The hard constraint that x lies in a set.</summary>
    public static Function Indicator(ConvexSet set) => new Indicator(set ?? throw new ArgumentNullException(nameof(set)));

    /// <summary>A soft constraint: a penalty of the distance to a set.</summary>
    /// <param name="set">The set.</param>
    /// <param name="penalty"><see cref="L1"/> (the default), <see cref="SquaredL2"/>, <see cref="Huber"/>, <see cref="LogPenalty"/> or <see cref="Vapnik"/>.</param>
    /// <param name="perPixel">Whether to penalise each pixel's distance, for a box or known pixels.</param>
    public static Function Distance(ConvexSet set, Function? penalty = null, bool perPixel = false)
    {
        ArgumentNullException.ThrowIfNull(set);
        if ((penalty ?? L1()) is not Separable { IsEven: true } even)
        {
            throw new InvalidInputException($"{penalty!.Name} cannot be the penalty of a distance.");
        }

        if (perPixel && !set.IsSeparable)
        {
            throw new InvalidInputException("Only a box or known pixels have a distance at each pixel.");
        }

        return new Distance(set, even, perPixel, "distance");
    }

    /// <summary>|x|^2 / 2 less half the squared distance to a set. Its gradient is the projection.</summary>
    public static Function GeneralisedHuber(ConvexSet set) => new GeneralisedHuber(set ?? throw new ArgumentNullException(nameof(set)));

    /// <summary>
    /// The infimal convolution inf_y f(x - y) + l(y) with a strongly convex l, whose subdifferential is the parallel sum of theirs.
    /// Only <c>primal-dual</c> takes it.
    /// </summary>
    /// <param name="f">With a prox.</param>
    /// <param name="conjugate">The conjugate l*, with a Lipschitz gradient.</param>
    /// <param name="weight">A factor of l*.</param>
    public static Function ParallelSum(Function f, Function conjugate, double weight = 1)
    {
        ArgumentNullException.ThrowIfNull(f);
        ArgumentNullException.ThrowIfNull(conjugate);
        return f.HasProx && conjugate.Lipschitz is > 0 and < double.PositiveInfinity
            ? new ParallelSum(f, new Composed(Require.Positive(weight, "The conjugate's weight"), conjugate, LinearOperator.Identity, default))
            : throw new InvalidInputException($"A parallel sum needs the prox of {f.Name}, and a Lipschitz gradient of the conjugate {conjugate.Name}.");
    }

    private static Separable<PoissonFormula> Over(Images.Field background) => new("poisson", default, double.PositiveInfinity) { Shift = background };
}
