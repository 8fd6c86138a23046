using System.Text.Json;
using Restore.App.Reports;
using Restore.App.Terminal;

namespace Restore.App.Tests;

public class RunCommandTests : CommandTest
{
    private const string Cells = "run ~/cells.png --psf gaussian:2";

    [Fact]
    public void TheBundledImageImprovesAndTheReportHasItsReleasedFields()
    {
        Succeeds($"{Cells} -o ./x.tif --reference ~/cells-clean.png --report ./r.json");
        JsonElement result = Assert.Single(Results("r.json"));
        string[] released = ["input", "output", "time", "channel", "method", "backend", "device", "iterations", "stop", "seconds", "warnings", "searchSeconds", "prior", "weight", "noise", "psnr", "ssim", "repeat"];
        Assert.Empty(released.Except(result.EnumerateObject().Select(field => field.Name)));
        Assert.Equal("poisson", result.GetProperty("noise").GetProperty("model").GetString());
        float[] clean = ValuesOf(Path.Combine(TestData, "cells-clean.png"));
        double Psnr(float[] image) => 10 * Math.Log10(Math.Pow(clean.Max(), 2) / image.Zip(clean, (a, b) => Math.Pow(a - b, 2)).Average());
        Assert.Equal(Psnr(ValuesOf(PathOf("x.tif"))), result.GetProperty("psnr").GetDouble(), 1e-3);
        Assert.InRange(Psnr(ValuesOf(PathOf("x.tif"))) - Psnr(ValuesOf(Path.Combine(TestData, "cells.png"))), 2.5, 100);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --strength 2")]
    [InlineData(" --prior none")]
    [InlineData(" --prior tv")]
    public void ThePrintedOptionsRepeatTheRun(string choice)
    {
        string repeat = Succeeds($"{Cells} -o ./a.npy{choice}").Split('\n').Single(line => line.Contains("repeat", StringComparison.Ordinal)).Split("repeat")[1].Trim();
        Succeeds($"{Cells} -o ./b.npy {repeat}");
        Assert.Equal(ValuesOf(PathOf("a.npy")), ValuesOf(PathOf("b.npy")));
    }

    [Fact]
    public void ASeriesGetsOneSettingForEachChannel()
    {
        float[] frame = ValuesOf(Path.Combine(TestData, "stars-and-sky", "y.npy"));
        Write("series.ome.tif", new(new(64, 64)) { Times = 2, Channels = 2 }, [.. frame, .. frame.Select(v => 9 * v), .. Enumerable.Reverse(frame), .. frame.Select(v => 9 * v)]);
        Succeeds("run ./series.ome.tif --prior tv --report ./r.json");
        double[] weights = [.. Results("r.json").Select(result => result.GetProperty("weight").GetDouble())];
        Assert.Equal([weights[0], weights[1]], weights[2..]);
        Assert.NotEqual(weights[0], weights[1]);
        Assert.Equal("TCYX", DescriptionOf(PathOf("series.restored.ome.tif")).Axes);
    }

    [Fact]
    public void ANameStaysTextInThePage()
    {
        File.Copy(Path.Combine(TestData, "stars-and-sky", "y.npy"), PathOf("a&b'.npy"));
        Succeeds("run ./a&b'.npy --weight 0.1 --iterations 5 --report ./r.html");
        string page = File.ReadAllText(PathOf("r.html"));
        Assert.Contains("a&amp;b&#39;.npy", page, StringComparison.Ordinal);
        Assert.DoesNotContain("a&b", page, StringComparison.Ordinal);
        Assert.Equal(1, page.Split("class=\"viewer\"").Length - 1);
    }

    [Theory]
    [InlineData("--weight NaN", "--weight")]
    [InlineData("--weight 1,5", "decimal point")]
    [InlineData("--iterations -1", "--iterations")]
    [InlineData("--prior smoothest", "tv-hessian")]
    [InlineData("--method fista", "inertial-forward-backward")]
    [InlineData("--method richardson-lucy --prior tv", "ppxa")]
    [InlineData("--method forward-backward --noise poisson", "Lipschitz")]
    [InlineData("--noise gaussian --looks 4", "--looks")]
    [InlineData("--weight 1 --strength 2", "--strength")]
    [InlineData("--backend gpu", "--backend")]
    [InlineData("--report ./r.txt", ".json")]
    [InlineData("--reference ~/sparse/y.npy", "must match")]
    public void BadOptionsAreNamed(string options, string naming) => Fails($"{Cells} -o ./x.tif {options}", naming);

    [Fact]
    public void AMissingDeviceIsAFailureWithACure() => Fails($"{Cells} -o ./x.tif --backend cuda:99", "--backend cpu", ExitCode.Failed);

    [Theory]
    [InlineData("--gain 2", 200)]
    [InlineData("--gain 2 --read-noise 10", 300)]
    [InlineData("--looks 4", 2500)]
    [InlineData("--sigma 7", 49)]
    public void DegradeAddsNoiseOfTheStatedVarianceAndRepeatsWithItsSeed(string noise, double variance)
    {
        Write("flat.npy", new(new(150, 150)), [.. Enumerable.Repeat(90f, 150 * 150)]);
        float[] Degraded(int seed)
        {
            Succeeds($"degrade ./flat.npy -o ./y.npy --force --psf disk:3 --background 10 --offset 1000 --seed {seed} {noise}");
            return ValuesOf(PathOf("y.npy"));
        }

        float[] values = Degraded(1);
        Assert.Equal(1100, values.Average(), 1.0);
        Assert.Equal(1, values.Average(value => Math.Pow(value - 1100, 2)) / variance, 0.05);
        Assert.Equal(values, Degraded(1));
        Assert.NotEqual(values, Degraded(2));
    }

    [Fact]
    public void InfoShowsTheNoise() => Assert.Contains("poisson, gain", Succeeds("info ~/cells.png"), StringComparison.Ordinal);

    [Fact]
    public void SsimHasItsClosedFormOnFlatImages()
    {
        static Volume Flat(float value) => new(new(9, 9), [.. Enumerable.Repeat(value, 81)]);
        Assert.Equal(new QualityMetrics(20, (2 * 90 * 100 + 1.0) / (90 * 90 + 100 * 100 + 1)).ToString(), QualityMetrics.Of(Flat(90), Flat(100)).ToString());
    }
}
