namespace Restore.Engine.Tests;

/// <summary>A star's place and light.</summary>
internal sealed record TrueStar(double Y, double X, double Flux);

/// <summary>Moffat stars between the pixels, one in each cell of a lattice, on a glowing sky. The profile is a formula, not a convolution.</summary>
internal sealed class StarField
{
    public const double Fwhm = 3, Beta = 3;
    private const int Cell = 26, Reach = 12;

    public StarField(double[] fluxes, int across, double sky, int seed = 1)
    {
        var random = new Random(seed);
        double Place(int cell) => (cell + 0.5) * Cell + random.NextDouble();
        Stars = [.. fluxes.Select((flux, index) => new TrueStar(Place(index / across), Place(index % across), flux))];
        var shape = new Shape((fluxes.Length + across - 1) / across * Cell, across * Cell);
        Ground = Scenes.From(shape, (_, y, x) => sky * (1.5 + 0.5 * Math.Sin(y / 40.0) * Math.Cos(x / 50.0)));
        double total = Scenes.From(Psf.Shape, (_, y, x) => Profile(y - Reach, x - Reach)).Flux();
        Light = Scenes.From(shape, (_, y, x) => Ground[0, y, x] + Stars.Sum(star => star.Flux * Profile(y - star.Y, x - star.X) / total));
    }

    public static Volume Psf { get; } = OfWidth(Fwhm);

    public TrueStar[] Stars { get; }

    public Volume Ground { get; }

    /// <summary>What arrives, with no noise.</summary>
    public Volume Light { get; }

    public static Volume OfWidth(double fwhm) =>
        Scenes.From(new(2 * Reach + 1, 2 * Reach + 1), (_, y, x) => Profile((y - Reach) * Fwhm / fwhm, (x - Reach) * Fwhm / fwhm));

    /// <summary>The light above the ground within a radius of a star, its centre, and its full width at half maximum if it is Gaussian.</summary>
    public (TrueStar Found, double Width) Measure(Volume result, TrueStar star, double radius = 3.5)
    {
        (int Y, int X, double Light)[] pixels = [.. Around(result, star, 0, radius)];
        double flux = pixels.Sum(pixel => pixel.Light);
        double y = pixels.Sum(pixel => pixel.Light * pixel.Y) / flux;
        double x = pixels.Sum(pixel => pixel.Light * pixel.X) / flux;
        double variance = pixels.Sum(pixel => pixel.Light * (Math.Pow(pixel.Y - y, 2) + Math.Pow(pixel.X - x, 2))) / flux / 2;
        return (new(y, x, flux), 2.3548 * Math.Sqrt(variance));
    }

    /// <summary>The mean of the result less the ground, in the lowest ring round any star.</summary>
    public double DeepestRing(Volume result) =>
        Stars.Min(star => Enumerable.Range(2, 8).Min(radius => Around(result, star, radius, radius + 1).Average(pixel => pixel.Light)));

    /// <summary>The root mean square of the result less the ground, away from the stars.</summary>
    public double SkyError(Volume result) => Math.Sqrt(Stars.SelectMany(star => Around(result, star, 7, 12)).Average(pixel => pixel.Light * pixel.Light));

    private static double Profile(double down, double across) => Math.Max(Math.Abs(down), Math.Abs(across)) > Reach + 0.5
        ? 0
        : Math.Pow(1 + 4 * (Math.Pow(2, 1 / Beta) - 1) * (down * down + across * across) / (Fwhm * Fwhm), -Beta);

    private IEnumerable<(int Y, int X, double Light)> Around(Volume result, TrueStar star, double inner, double outer) =>
        from y in Enumerable.Range((int)star.Y - Reach, 2 * Reach + 1)
        from x in Enumerable.Range((int)star.X - Reach, 2 * Reach + 1)
        let distance = double.Hypot(y - star.Y, x - star.X)
        where distance >= inner && distance < outer
        select (y, x, (double)result[0, y, x] - Ground[0, y, x]);
}
