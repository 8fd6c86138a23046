using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

/// <summary>Made-up exposures for the tests of a camera's faults.</summary>
internal static class Exposures
{
    public const int Offset = 100;

    public static Volume Blur { get; } = Psf.Gaussian(1.5);

    /// <summary>Soft, curved ridges, from 10 to 70.</summary>
    public static Volume Ridges(Shape shape) => Scenes.From(shape, (z, y, x) =>
        10 + 60 * Math.Exp(-6 * Math.Pow(Math.Sin(x / 9.0 + z / 5.0) + Math.Sin(y / 11.0 + x / 23.0), 2)));

    /// <summary>With a gain of 2, a read noise of 3 and the offset.</summary>
    public static Volume Shot(this Volume light, int seed = 1) =>
        light.WithPoisson(2, seed).WithGaussian(3, seed + 100).Map(value => Math.Round(value + Offset));

    public static Volume Changed(this Volume image, Func<int, int, int, double, double> change) =>
        Scenes.From(image.Shape, (z, y, x) => change(z, y, x, image[z, y, x]));

    public static Recipe Survey(Volume image, RestoreOptions? options = null) => Tuner.Survey(Scene.Of(new(image)), options ?? new()).Recipe;

    public static Restoration Restored(Volume image, RestoreOptions options) => Restorer.Restore(image, options, TestBackends.Get("cpu"));

    public static double Error(Volume image, Volume truth) => Math.Sqrt(image.Pixels.Zip(truth.Pixels, (a, b) => (a - b) * (a - b)).Average());
}
