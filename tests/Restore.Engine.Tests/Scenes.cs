namespace Restore.Engine.Tests;

/// <summary>Made-up images, and what a camera would make of them.</summary>
internal static class Scenes
{
    public static Volume Random(Shape shape, int seed, double low = -1, double high = 1) => new(shape, Naive.Uniform(shape.Count, seed, low, high));

    public static Volume From(Shape shape, Func<int, int, int, double> value) =>
        new(shape, [.. Enumerable.Range(0, (int)shape.Count).Select(i => (float)value(i / shape.Width / shape.Height, i / shape.Width % shape.Height, i % shape.Width))]);

    public static Volume Map(this Volume image, Func<double, double> map) => new(image.Shape, [.. image.Pixels.Select(value => (float)map(value))]);

    /// <summary>Discs and bars of several brightnesses on a slope, from about 20 to 250.</summary>
    public static Volume Shapes(int side) => From(new(side, side), (_, y, x) =>
        20 + 40.0 * x / side + (double.Hypot(y % 48 - 22, x % 48 - 26) < 13 ? 60 + 40 * (y / 48 % 3) : 0) + (y % 64 > 54 && x % 32 > 8 ? 50 : 0));

    public static Volume Blurred(this Volume image, Volume psf) =>
        new(image.Shape, [.. Naive.Convolve(image.Pixels.Wide(), image.Shape, psf.Pixels, psf.Shape).Select(value => (float)value)]);

    public static Volume WithGaussian(this Volume image, double sigma, int seed = 1)
    {
        var random = new Random(seed);
        return image.Map(mean => mean + sigma * Normal(random));
    }

    /// <summary>Counts the arrivals of a Poisson process.</summary>
    public static Volume WithPoisson(this Volume image, double gain = 1, int seed = 1)
    {
        var random = new Random(seed);
        return image.Map(mean =>
        {
            int count = 0;
            for (double time = Wait(random); time < mean / gain; time += Wait(random))
            {
                count++;
            }

            return gain * count;
        });
    }

    public static Volume WithSpeckle(this Volume image, int looks, int seed = 1)
    {
        var random = new Random(seed);
        return image.Map(mean => mean * Enumerable.Range(0, looks).Average(_ => Wait(random)));
    }

    /// <summary>How many decibels nearer the truth the result is than the observation.</summary>
    public static double Gain(Volume result, Volume observed, Volume truth) =>
        20 * Math.Log10(Naive.Distance(observed.Pixels, truth.Pixels.Wide()) / Naive.Distance(result.Pixels, truth.Pixels.Wide()));

    public static double Flux(this Volume image) => image.Pixels.Wide().Sum();

    private static double Wait(Random random) => -Math.Log(1 - random.NextDouble());

    private static double Normal(Random random) => Math.Sqrt(2 * Wait(random)) * double.CosPi(2 * random.NextDouble());
}
