using System.Text.Json;
using Restore.Formats;
using Restore.Formats.Pictures;
using Restore.Formats.Samples;

namespace Restore.App.Tests;

public sealed class PhotographTests : RunTest
{
    private const int Height = 24, Width = 400;
    private const string Blur = "--psf motion:7,0 --threads 1";

    private static readonly float[] Truth = Picture((channel, y, x) => Encoded(Light(channel, y, x)));

    [Fact]
    public void BlurIsUndoneInLightAndTheRunCanBeRepeated()
    {
        Shoot("in.png");
        string summary = Succeed($"./in.png -o ./light.tif {Blur} --report ./report.json");
        Succeed($"./in.png -o ./stored.tif {Blur} --transfer linear");
        Assert.Contains("decoded to light", summary);
        Assert.Contains("together", summary);
        Assert.InRange(Distance("light.tif", Truth) / Distance("stored.tif", Truth), 0, 0.6);

        JsonElement result = JsonElement.Parse(File.ReadAllText(PathOf("report.json"))).GetProperty("results")[0];
        Succeed($"./in.png -o ./again.tif {Blur} {result.GetProperty("repeat")}");
        Assert.Equal(ValuesOf(PathOf("light.tif")), ValuesOf(PathOf("again.tif")));
    }

    [Fact]
    public void DecodingAndEncodingAgainChangesNoValue()
    {
        float[] all = Ramp(256 * 256);
        Write("in.tif", new(new(256, 256)), all, SampleType.UInt16);
        Succeed("./in.tif -o ./out.tif --transfer srgb --method richardson-lucy --iterations 1 --gain 1 --floor 0 --start observed");
        Assert.All(ValuesOf(PathOf("out.tif")).Zip(all), pair => Assert.Equal(pair.Second, pair.First, 0.4f));
    }

    [Theory]
    [InlineData("--psf gaussian:1 --threads 1")]
    [InlineData("--threads 1")]
    public void ShardsGiveTheSameColours(string blur)
    {
        Shoot("in.png");
        Succeed($"./in.png -o ./whole.tif {blur}");
        Assert.Contains("Shard 1/2 restored", Succeed($"./in.png -o ./out.tif {blur} --shard 1/2"));
        Assert.Contains("together", Succeed($"./in.png -o ./out.tif {blur} --shard 2/2"));
        Assert.InRange(Distance("out.tif", ValuesOf(PathOf("whole.tif"))), 0, 0.1 * Distance("whole.tif", Truth));
    }

    [Fact]
    public void AnUnfinishedRunOfAnEarlierReleaseStaysInStoredValues()
    {
        const string Fixed = "--gain 1 --prior collaborative --weight 0.03 --iterations 8 --tolerance 0";
        Shoot("in.png");
        Succeed($"./in.png -o ./expected.tif {Blur} {Fixed} --transfer linear");
        Succeed($"./in.png -o ./out.tif {Blur} {Fixed} --shard 1/6");
        Array.ForEach(Directory.GetFiles(PathOf("out.tif.tiles"), "t0-*"), File.Delete);
        string plan = PathOf("out.tif.tiles/plan.json");
        File.WriteAllText(plan, File.ReadAllText(plan).Replace("\"version\": 3", "\"version\": 2").Replace("--colours apart ", ""));
        Succeed($"./in.png -o ./out.tif {Blur} {Fixed} --resume");
        Assert.InRange(Distance("out.tif", ValuesOf(PathOf("expected.tif"))), 0, 0.1 * Distance("expected.tif", Truth));
    }

    [Fact]
    public void ATestImageIsBlurredAsStoredAndDoesNotClaimToBeSrgb()
    {
        Shoot("in.png");
        string[] words = ["degrade", PathOf("in.png"), "--psf", "disk:1", "-o", PathOf("out.png")];
        Assert.Equal(0, Cli.Run(words, TextWriter.Null, TextWriter.Null, CancellationToken.None));
        Assert.False(DescriptionOf(PathOf("out.png")).IsSrgb);
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(22, false)]
    public void ColourPlanesGoTogetherInShardsIfTheirNoiseIsAlike(double blueNoise, bool goTogether)
    {
        var random = new Random(2);
        float[] values = Picture((channel, y, x) => Encoded(Light(channel, y, x)) + (channel == 2 ? blueNoise : 10) * random.NextDouble());
        byte[] stored = [.. values.Select(value => (byte)value)];
        Save("in.fits", FitsUnit($"SIMPLE=T;BITPIX=8;NAXIS=3;NAXIS1={Width};NAXIS2={Height};NAXIS3=3", stored));
        Succeed("./in.fits -o ./out.fits --threads 1 --shard 1/2");
        Assert.Equal(goTogether, Succeed("./in.fits -o ./out.fits --threads 1 --shard 2/2").Contains("--colours together"));
    }

    [Fact]
    public void AFinishedJpegIsSkipped()
    {
        Shoot("in.png");
        Succeed($"./in.png -o ./out.jpg {Quick}");
        Assert.DoesNotContain("Wrote", Succeed($"./in.png -o ./out.jpg {Quick} --resume"));
        Refuse($"./in.png -o ./out.jpg {Quick} --transfer linear --resume", "other settings");
    }

    [Fact]
    public void WhatCannotBeMeantIsRefused()
    {
        Image("two.tif", channels: 2);
        Refuse("./two.tif -o ./out.tif --colours together", "three channels");
        Refuse("./two.tif -o ./out.tif --transfer srgb", "--saturation");
    }

    private static double Light(int channel, int y, int x) => ((x / 13 + y / 12) % 3 == 0 ? 0.03 : 0.7) * (1 - 0.2 * channel);

    private static double Encoded(double light) => 255 * (1.055 * Math.Pow(light, 1 / 2.4) - 0.055);

    private static float[] Picture(Func<int, int, int, double> value) =>
        [.. Enumerable.Range(0, 3 * Height * Width).Select(i => (float)value(i / Width / Height, i / Width % Height, i % Width))];

    private void Shoot(string name)
    {
        var random = new Random(1);
        double Blurred(int channel, int y, int x) => Enumerable.Range(x - 3, 7).Average(near => Light(channel, y, Math.Abs(near)));
        float[] shot = Picture((channel, y, x) => Encoded(Blurred(channel, y, x)) + 6 * (random.NextDouble() - 0.5));
        var metadata = new ImageMetadata { PngChunks = [new PngChunk("sRGB", new byte[1])] };
        Write(name, new(new(Height, Width)) { Channels = 3, Metadata = metadata }, shot, SampleType.UInt8);
    }

    private double Distance(string name, float[] other) =>
        Math.Sqrt(ValuesOf(PathOf(name)).Zip(other, (value, wanted) => Math.Pow(value - wanted, 2)).Average());
}
