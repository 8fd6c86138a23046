namespace Restore.Engine.Tests;

/// <summary>Random scenes, PSFs that are a little wrong, and a camera's defects: the automatic run gains, or it warns.</summary>
public class NeverWorseTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private const int Side = 112, Margin = 8, Offset = 100;

    private enum Subject { Shapes, Stars, Fibres, Ink, Clouds }

    private enum Defect { None, Clipped, Border, HotPixels, Stripes }

    [Fact]
    public void TheAutomaticResultIsNearerTheTruthThanTheInputOrItWarns()
    {
        int count = TestBackends.RunsSlowTests ? 200 : 25;
        using Backend backend = Backend.Open();
        List<string> silentLosses = [];
        int gains = 0;
        for (int seed = 0; seed < count; seed++)
        {
            var shot = new Shot(seed);
            Restoration restored = Restorer.Restore(shot.Image, shot.Options, backend);
            double gain = shot.GainOf(restored.Image);
            string line = $"seed {seed}, {shot}: {gain:F1} dB with {restored.Settings.Prior}, {restored.Noise}. {string.Join(' ', restored.Warnings)}";
            output.WriteLine(line);
            gains += gain > 0 ? 1 : 0;
            if (gain is not > 0 && restored.Warnings.Count == 0)
            {
                silentLosses.Add(line);
            }
        }

        Assert.Empty(silentLosses);

        // Warning of everything would not do.
        Assert.InRange(gains, 0.95 * count, count);
    }

    /// <summary>Every 25 seeds hold each subject with each defect. The scene reaches past the frame. With no PSF, the blur is part of the truth.</summary>
    private sealed class Shot
    {
        private static readonly Shape Whole = new(Side + 2 * Margin, Side + 2 * Margin);
        private static readonly Region Frame = new(0, Margin, Margin, new(Side, Side));

        private readonly Random random;
        private readonly Subject subject;
        private readonly Defect defect;
        private readonly double peak, width;
        private readonly double? givenWidth;
        private readonly Volume truth;

        public Shot(int seed)
        {
            random = new(seed);
            subject = (Subject)(seed % 5);
            defect = (Defect)(seed / 5 % 5);
            peak = Math.Exp(Between(Math.Log(30), Math.Log(10_000)));
            width = Between(0.9, 2.2);
            givenWidth = random.Next(4) == 0 ? null : width * Between(0.9, 1.1);
            Volume scene = Scene().Map(value => peak * value);
            Volume light = scene.Blurred(Psf.Gaussian(width)).Crop(Frame);
            truth = givenWidth is null ? light : scene.Crop(Frame);
            Volume noisy = random.Next(4) == 0 ? light.WithGaussian(Math.Sqrt(peak / 2), seed) : Counted(light, seed);
            Image = Spoilt(noisy.Map(value => Math.Round(value + Offset)));
        }

        public Volume Image { get; }

        public RestoreOptions Options => new() { Psf = givenWidth is { } given ? Psf.Gaussian(given) : null, Offset = Offset };

        /// <summary>In decibels, over the pixels that had data.</summary>
        public double GainOf(Volume result)
        {
            int[] seen = [.. Enumerable.Range(0, truth.Pixels.Length).Where(index => defect != Defect.Border || Image.Pixels[index] != 0)];
            double Error(Volume image, double offset) => seen.Sum(index => Math.Pow(image.Pixels[index] - offset - truth.Pixels[index], 2));
            return 10 * Math.Log10(Error(Image, Offset) / Error(result, 0));
        }

        public override string ToString() => $"{subject} of {peak:F0}, {defect}, blur {width:F2} given as {givenWidth:F2}";

        // Counting arrivals takes too long for bright pixels.
        private static Volume Counted(Volume light, int seed)
        {
            const double Many = 200;
            Volume few = light.Map(mean => Math.Min(mean, Many)).WithPoisson(seed: seed);
            Volume normal = new Volume(light.Shape).WithGaussian(1, seed + 1);
            double Rest(int y, int x) => Math.Max(light[0, y, x] - Many, 0);
            return Scenes.From(light.Shape, (_, y, x) => few[0, y, x] + Rest(y, x) + Math.Sqrt(Rest(y, x) + 2) * normal[0, y, x]);
        }

        private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

        /// <summary>A sum of waves of about a length, from -1 to 1 or so.</summary>
        private Func<int, int, double> Waves(double length)
        {
            const int Count = 6;
            double[][] waves = [.. Enumerable.Range(0, Count).Select(_ => (double[])[Between(-1, 1), Between(-1, 1), Between(0, 2)])];
            return (y, x) => waves.Sum(wave => double.SinPi(2 * (wave[0] * y + wave[1] * x) / length + wave[2])) / Math.Sqrt(2 * Count);
        }

        private Volume Scene()
        {
            Func<int, int, double> field = Waves(Between(30, 80));
            double Line(int y, int x) => Math.Exp(-Math.Pow(field(y, x) / 0.05, 2));
            Volume scene = Scenes.From(Whole, (_, y, x) => subject switch
            {
                Subject.Shapes => field(y, x) > 0.1 ? 1 : 0.2,
                Subject.Stars => 0.05 + 0.02 * Math.Tanh(field(y, x)),
                Subject.Fibres => 0.05 + Line(y, x),
                Subject.Ink => 1 - 0.85 * Line(y, x),
                _ => 0.55 + 0.45 * Math.Tanh(field(y, x)),
            });
            for (int star = 0; subject == Subject.Stars && star < 25; star++)
            {
                scene.Pixels[random.Next(scene.Pixels.Length)] += (float)Math.Exp(Between(0, 4));
            }

            return scene;
        }

        private Volume Spoilt(Volume image)
        {
            double ceiling = image.Pixels.Order().ElementAt((int)(Between(0.97, 0.998) * image.Pixels.Length));
            double hotShare = Math.Exp(Between(Math.Log(3e-4), Math.Log(0.01)));
            double slope = Between(0, 0.3);
            double[] stripes = [.. Enumerable.Range(0, Side).Select(_ => Between(-0.6, 0.6) * Math.Sqrt(peak))];
            return Scenes.From(image.Shape, (_, y, x) => defect switch
            {
                Defect.Clipped => Math.Min(image[0, y, x], ceiling),
                Defect.Border => x < 6 + slope * y ? 0 : image[0, y, x],
                Defect.HotPixels => image[0, y, x] + (random.NextDouble() < hotShare ? Between(10, 40) * Math.Sqrt(peak) : 0),
                Defect.Stripes => image[0, y, x] + Math.Round(stripes[x]),
                _ => image[0, y, x],
            });
        }
    }
}
