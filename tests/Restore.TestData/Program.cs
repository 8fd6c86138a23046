using Restore.App;
using Restore.App.Commands.Degrading;
using Restore.Formats;
using Restore.Formats.Samples;

// Makes the images in testdata/ and the pictures of the docs. Run it from the project's root.
using Restore.TestData;

using Backend cpu = Backend.Open();

Volume cells = Canvas.Cells(256, 1);
Volume observed = Degrade(cells, Psf.Gaussian(2), new() { Gain = 1 }, 0);
Save("testdata/cells-clean.png", cells, SampleType.UInt8);
Save("testdata/cells.png", observed, SampleType.UInt8);
Save("docs/images/before-after.png", SideBySide(observed, Restorer.Restore(observed, new() { Psf = Psf.Gaussian(2) }).Image, cells), SampleType.UInt8);

Save("testdata/sparse/y.npy", AtRatio(Canvas.Specks(128, 45, 5, 2), new(15, 5), 15.5, NoiseModel.Gaussian, 1));

Volume small = Canvas.Cells(128, 3), band = new(small.Shape);
for (int y = 0; y < 16; y++)
{
    band.Row(0, y)[..16].Fill(1);
}

Save("testdata/two-observations/y1.npy", AtRatio(small, new(3, 11), 27.3, NoiseModel.Gaussian, 2));
Save("testdata/two-observations/y2.npy", AtRatio(small, new(7, 5), 35.4, NoiseModel.Gaussian, 3));
Save("testdata/two-observations/known.png", small, SampleType.UInt8);
Save("testdata/two-observations/mask.png", band, SampleType.UInt8);

Save("testdata/entropic/poisson.npy", AtRatio(cells, new(13, 13), 25.88, NoiseModel.Poisson, 4));
Save("testdata/entropic/gamma.npy", AtRatio(cells, new(13, 13), 25.8, NoiseModel.Gamma, 5));

Volume night = Canvas.Specks(64, 14, 0.8, 6);
for (int i = 0; i < night.Pixels.Length; i++)
{
    night.Pixels[i] = 8 * night.Pixels[i] + 20 + 40 * MathF.Exp(-(MathF.Pow(i / 64 - 26, 2) + MathF.Pow(i % 64 - 36, 2)) / 300);
}

Save("testdata/stars-and-sky/y.npy", Degrade(night, Psf.Gaussian(1.5), new() { Gain = 1, Boundary = Boundary.Periodic }, 7));

Volume glowing = new(small.Shape, [.. small.Pixels.Select(value => value / 4 + 2)]);
Save("testdata/likelihoods/counts.npy", Degrade(glowing, Psf.Gaussian(1.5), new() { Gain = 1, Boundary = Boundary.Periodic }, 8));
Save("testdata/likelihoods/speckle.npy", Degrade(glowing, Psf.Box(new(1, 1)), new() { Looks = 4 }, 9));

// A race's page holds six plots: the objective, then the Euclidean and the Bregman distance, each against iterations and seconds.
SavePlots("sparse/problem", 500, ("sparse", 2));
SavePlots("two-observations/problem", 500, ("two-observations", 2));
SavePlots("entropic/poisson", 300, ("entropic-euclidean", 2), ("entropic-bregman", 4));
SavePlots("likelihoods/poisson", 1000, ("poisson-iterations", 2), ("poisson-seconds", 3));
SavePlots("likelihoods/gamma", 1000, ("gamma-iterations", 2), ("gamma-seconds", 3));

static void SavePlots(string problem, int iterations, params (string Name, int Index)[] plots)
{
    string page = Path.Combine(Path.GetTempPath(), $"{Path.GetRandomFileName()}.html");
    Cli.Run(["compare", $"testdata/{problem}.json", "--iterations", $"{iterations}", "--report", page], Console.Out, Console.Error, default);
    string[] all = File.ReadAllText(page).Split("<svg ")[1..];
    File.Delete(page);
    Array.ForEach(plots, plot => File.WriteAllText($"docs/images/{plot.Name}.svg", $"<svg {all[plot.Index].Split("</svg>")[0]}</svg>\n"));
}

Volume Degrade(Volume clean, Volume psf, RestoreOptions camera, int seed) => new Degradation(camera, seed).Apply(new(clean), new() { Psf = psf }, cpu, default);

// A periodic box blur, with noise at the papers' ratio 20 log10(|H x| / |noise|).
Volume AtRatio(Volume clean, Shape box, double decibels, NoiseModel model, int seed)
{
    var camera = new RestoreOptions { Boundary = Boundary.Periodic };
    float[] blurred = Degrade(clean, Psf.Box(box), camera, 0).Pixels;
    double ratio = Math.Pow(10, decibels / 10), variance = blurred.Average(value => (double)value * value) / ratio;
    return Degrade(clean, Psf.Box(box), model switch
    {
        NoiseModel.Poisson => camera with { Gain = variance / blurred.Average() },
        NoiseModel.Gamma => camera with { Looks = ratio },
        _ => camera with { Sigma = Math.Sqrt(variance) },
    }, seed);
}

static Volume SideBySide(params Volume[] images)
{
    const int Gap = 6;
    (_, int height, int width) = images[0].Shape;
    var sheet = new Volume(new(height, images.Length * (width + Gap) - Gap));
    Array.Fill(sheet.Pixels, 255);
    for (int row = 0; row < height * images.Length; row++)
    {
        images[row / height].Row(0, row % height).CopyTo(sheet.Row(0, row % height)[(row / height * (width + Gap))..]);
    }

    return sheet;
}

static void Save(string path, Volume image, SampleType type = SampleType.Float32)
{
    using ImageWriter writer = ImageFiles.Create(path, new(image.Shape), new(type));
    writer.Write(0, 0, image);
    writer.Commit();
    Console.WriteLine(path);
}
