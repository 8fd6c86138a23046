namespace Restore.Engine.Imaging.Psfs;

/// <summary>Bessel functions of the first kind, to about 1e-8.</summary>
internal static class Bessel
{
    public const double FirstZeroOfJ1 = 3.8317059702075125;

    // The power series loses digits above this, and the asymptotic one lacks them below.
    private const double Crossover = 14;

    public static double J0(double x) => x < Crossover ? Series(0, x) : Asymptotic(0, x);

    /// <summary>2 J1(x) / x, the amplitude of the Airy pattern.</summary>
    public static double Jinc(double x) => x < Crossover ? Series(1, x) : 2 * Asymptotic(1, x) / x;

    // J(x) / (x/2)^order, for order 0 or 1.
    private static double Series(int order, double x)
    {
        double term = 1, sum = 1;
        for (int k = 1; Math.Abs(term) > 1e-12; k++)
        {
            term *= -x * x / (4 * k * (k + order));
            sum += term;
        }

        return sum;
    }

    // Hankel's expansion: its terms go in turn to Q and P, with signs + - - + + - - ...
    private static double Asymptotic(int order, double x)
    {
        double term = 1, p = 1, q = 0;
        for (int k = 1; k < 10; k += 2)
        {
            term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
            q += term;
            term *= -(4 * order * order - (2 * k + 1) * (2 * k + 1)) / (8 * (k + 1) * x);
            p += term;
        }

        (double sine, double cosine) = Math.SinCos(x - (2 * order + 1) * Math.PI / 4);
        return Math.Sqrt(2 / (Math.PI * x)) * (p * cosine - q * sine);
    }
}
