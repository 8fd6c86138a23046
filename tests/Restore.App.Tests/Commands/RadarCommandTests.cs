using System.Text.Json;
using MathNet.Numerics.Distributions;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class RadarCommandTests : CommandTest
{
    private const int Side = 96;

    private static readonly ImageDescription Picture = new(new(Side, Side));

    [Fact]
    public void DecibelsGoThroughDegradeRunAndTheReference()
    {
        Write("clean.npy", Picture, [.. Enumerable.Range(0, Side * Side).Select(i => i % Side < Side / 2 ? -20f : -10f)]);
        Succeeds("degrade ./clean.npy --decibels --looks 1 -o ./noisy.npy");

        // The mean logarithm of one look is less by Euler's constant.
        Assert.Equal(-15 - 2.507, ValuesOf(PathOf("noisy.npy")).Average(), 0.15);
        Assert.Contains("--decibels", Execute("run ./noisy.npy -o ./undeclared.npy").Error);
        Succeeds("run ./noisy.npy --decibels --reference ./clean.npy -o ./out.npy --report ./out.json");
        float[] result = ValuesOf(PathOf("out.npy"));
        Assert.Equal(-15, result.Average(), 0.2);
        double error = result.Zip(ValuesOf(PathOf("clean.npy")), (a, b) => Math.Pow(Math.Pow(10, a / 10) - Math.Pow(10, b / 10), 2)).Average();
        Assert.Equal(10 * Math.Log10(0.1 * 0.1 / error), Results("out.json")[0].GetProperty("psnr").GetDouble(), 0.01);
    }

    [Theory]
    [InlineData("--decibels --amplitude", "not both")]
    [InlineData("--decibels --offset 3", "--offset")]
    [InlineData("--decibels --background ./in.npy --no-data -9999", "--background")]
    [InlineData("--decibels --sigma 2", "gamma")]
    [InlineData("--decibels", "--no-data -9999")]
    [InlineData("--noise gamma", "--decibels")]
    [InlineData("--decibels --no-data -9999 --prior speckle --psf gaussian:1", "no PSF")]
    public void RefusesWithTheCure(string options, string naming)
    {
        Write("in.npy", Picture, [.. Enumerable.Range(0, Side * Side).Select(i => i == 5 ? -9999f : -(i % 7))]);
        Fails($"run ./in.npy {options} -o ./out.npy", naming);
    }

    [Fact]
    public void ComplexInputIsOneLookOfItsIntensity()
    {
        float[] parts = [.. Normal.Samples(new Random(2), 0, 10).Take(2 * Side * Side).Select(part => (float)part)];
        Save("slc.npy", Npy("<c8", $"{Side}, {Side}", BytesOf(parts)));
        Assert.Contains("complex float32", Succeeds("run ./slc.npy -o ./out.npy --report ./out.json"));
        JsonElement result = Results("out.json")[0];
        Assert.Contains("--looks 1 ", result.GetProperty("repeat").GetString());
        Assert.Equal(200, ValuesOf(PathOf("out.npy")).Average(), 8.0);
        Fails("run ./slc.npy --amplitude -o ./other.npy", "Leave out --amplitude");
        Fails("convert ./slc.npy -o ./other.tif", "--type float32");
        using ImageFile file = ImageFile.Open(PathOf("slc.npy"));
        Assert.True(file.IsComplex);
    }
}
