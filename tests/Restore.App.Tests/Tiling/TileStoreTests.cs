using System.Text.Json;
using Restore.App.Restoring.Tiles;

namespace Restore.App.Tests;

public sealed class TileStoreTests : RunTest
{
    private const string Line = $"./in.tif -o ./out.tif {Quick}";

    public TileStoreTests() => Image("in.tif", 40, 600);

    [Fact]
    public void ShardsOfOneImageAddUpAndTheLastAssembles()
    {
        Image("clean.tif", 40, 600, seed: 9);
        Succeed($"./in.tif -o ./whole.tif {Quick} --reference ./clean.tif --report ./whole.json");
        foreach (int shard in (int[])[3, 3, 1])
        {
            Succeed($"{Line} --shard {shard}/3");
            Assert.False(File.Exists(PathOf("out.tif")));
        }

        Succeed($"{Line} --shard 2/3 --reference ./clean.tif --report ./tiled.json");
        Assert.Contains("already finished", Succeed($"{Line} --shard 1/3"));
        Assert.Equal(["clean.tif", "in.tif", "out.tif", "tiled.json", "whole.json", "whole.tif"], NamesIn(""));
        AssertClose(PathOf("whole.tif"), PathOf("out.tif"));
        Assert.Equal(3, Reported("tiled.json", "tiles"));
        Assert.Equal(Reported("whole.json", "psnr"), Reported("tiled.json", "psnr"), 1e-3);
        Assert.Equal(Reported("whole.json", "ssim"), Reported("tiled.json", "ssim"), 1e-5);
    }

    [Fact]
    public void ResumingKeepsWholeTilesAndRedoesATornOne()
    {
        Succeed($"{Line} --shard 1/3");
        Succeed($"{Line} --shard 2/3");
        string torn = Directory.GetFiles(PathOf("out.tif.tiles"), "*.npy")[0];
        File.WriteAllBytes(torn, File.ReadAllBytes(torn)[..500]);
        Assert.Contains("1 of 3 tiles came from earlier runs", Succeed($"{Line} --resume --report ./page.html"));
        Assert.Contains("\"residual\":\"", File.ReadAllText(PathOf("page.html")));
    }

    [Fact]
    public void TilesOfOtherSettingsAreRefusedUnlessForced()
    {
        Succeed($"{Line} --shard 1/3");
        Refuse($"{Line} --offset 5 --resume", "other settings");
        Refuse($"{Line} --offset 5", "other settings");
        Succeed($"{Line} --offset 5 --force");
        Assert.Equal(["in.tif", "out.tif"], NamesIn(""));
    }

    [Theory]
    [InlineData("\"version\": 3", "\"version\": 4", "newer release")]
    [InlineData("\"step\": ", "\"step\": -", "damaged")]
    [InlineData("--prior", "--later", "damaged")]
    [InlineData("{", "", "damaged")]
    public void APlanThatCannotBeTrustedIsRefused(string part, string replacement, string naming)
    {
        Succeed($"{Line} --shard 1/3");
        string plan = PathOf("out.tif.tiles/plan.json");
        File.WriteAllText(plan, File.ReadAllText(plan).Replace(part, replacement));
        Refuse($"{Line} --resume", naming);
    }

    [Fact]
    public void AStoreOfTheFirstFormatOpens()
    {
        Succeed($"{Line} --shard 1/3");
        string stamp = TileStore.Find(PathOf("out.tif"))!.Plan.Job;
        Directory.Delete(PathOf("out.tif.tiles"), recursive: true);
        Directory.CreateDirectory(PathOf("out.tif.tiles"));
        File.WriteAllText(PathOf("out.tif.tiles/plan.json"), $$"""
            { "version": 1, "release": "1.0.0", "job": "{{stamp}}", "asked": "", "shardsAssemble": true, "groups": [ {
              "options": "--noise poisson --gain 1 --method ppxa --prior tv --weight 0.03 --iterations 8 --tolerance 0",
              "z": { "window": 1, "step": 1, "halo": 0, "far": 0, "grid": 1, "wraps": false },
              "y": { "window": 40, "step": 40, "halo": 0, "far": 0, "grid": 48, "wraps": false },
              "x": { "window": 360, "step": 300, "halo": 30, "far": 30, "grid": 384, "wraps": false } } ] }
            """);
        Write("out.tif.tiles/t0-c0-z0-y0-x0.npy", new(new(40, 300)), [.. Enumerable.Repeat(7f, 40 * 300)]);
        File.WriteAllText(PathOf("out.tif.tiles/t0-c0-z0-y0-x0.json"), """
            { "method": "ppxa", "iterations": 8, "settled": false, "seconds": 1, "warnings": [], "backend": "cpu", "device": "any" }
            """);
        Succeed($"{Line} --resume");
        Assert.Equal(40 * 300, ValuesOf(PathOf("out.tif")).Count(value => value == 7));
    }

    [Fact]
    public void AStoreOfTheFirstFormatKeepsItsShortWidefieldPsf()
    {
        const string Optics = "widefield:na=1.4,wavelength=520,index=1.51", Fixed = "--voxel 600,200,200 --gain 1 --method richardson-lucy --iterations 3 --tolerance 0";
        var shape = new Shape(12, 8, 900);
        Write("stack.tif", new(shape), [.. Enumerable.Range(0, (int)shape.Count).Select(i => 10f + i / 900 % 7 * 30 + i % 11)]);
        Write("short.tif", new(new(13, 15, 57)), Psf.Widefield(new(1.4, 520, 1.51), new(600, 200, 200), new(13, 15, 57)).Pixels);
        Succeed($"./stack.tif -o ./expected.tif --psf ./short.tif {Fixed}");

        string line = $"./stack.tif -o ./out.tif --psf {Optics} {Fixed}", plan = PathOf("out.tif.tiles/plan.json");
        Succeed($"{line} --shard 1/2");
        Array.ForEach(Directory.GetFiles(PathOf("out.tif.tiles"), "t0-*"), File.Delete);
        File.WriteAllText(plan, File.ReadAllText(plan).Replace("\"version\": 3", "\"version\": 1"));
        Succeed($"{line} --resume");
        AssertClose(PathOf("expected.tif"), PathOf("out.tif"));
    }

    [Fact]
    public void AFolderOfTheUsersIsNeverTakenForAStore()
    {
        Image("out.tif.tiles/mine.tif");
        Refuse($"{Line} --force", "holds other files");
    }

    private double Reported(string report, string field) =>
        JsonDocument.Parse(File.ReadAllText(PathOf(report))).RootElement.GetProperty("results")[0].GetProperty(field).GetDouble();
}
