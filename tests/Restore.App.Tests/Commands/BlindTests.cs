using System.Text.Json;
using System.Text.Json.Nodes;
using Restore.App.Psfs;
using Restore.Formats;

namespace Restore.App.Tests;

/// <summary>PSFs that are found, and those that vary.</summary>
public sealed class BlindTests : CommandTest
{
    private const int Side = 160;
    private const string Quick = "--method richardson-lucy --iterations 5 --noise poisson --gain 1 --backend cpu";

    [Fact]
    public void WhatIsFoundIsToldSavedAndRepeated()
    {
        Write("sharp.npy", new(new Shape(Side, Side)), Subjects.DeadLeaves(Side, 1));
        Succeeds("degrade ./sharp.npy --psf disk:3 --sigma 1 -o ./a.npy");
        Assert.Contains("defocus, a disk of radius", Succeeds("run ./a.npy --psf auto --save-psf ./psf.npy --report ./a.json -o ./found.npy"));
        string repeat = Results("a.json")[0].GetProperty("repeat").GetString()!;
        Assert.StartsWith("--psf disk:", repeat);
        Succeeds($"run ./a.npy --psf auto {repeat} -o ./added.npy");
        Succeeds("run ./a.npy --psf ./psf.npy --report ./a.html -o ./saved.npy");
        Assert.Equal(ValuesOf(PathOf("found.npy")), ValuesOf(PathOf("added.npy")));
        Naive.AssertNear(ValuesOf(PathOf("found.npy")).Wide(), ValuesOf(PathOf("saved.npy")), 1e-3);
        Assert.Contains("The PSF, 7 x 7", File.ReadAllText(PathOf("a.html")));
    }

    [Fact]
    public void ShardsTakeTheStoredPsfAndAgreeWithAWholeRun()
    {
        const int Wide = 400;
        SaveStars("a.npy", Wide, column => 1.2 + column / Wide);
        Assert.Contains("varies over the field", Succeeds($"run ./a.npy --psf auto {Quick} -o ./whole.npy"));
        Succeeds($"run ./a.npy --psf auto {Quick} --shard 1/3 -o ./tiled.npy");

        // Only a run that reads the stored record can tell this.
        string plan = PathOf("tiled.npy.tiles/plan.json");
        JsonNode stored = JsonNode.Parse(File.ReadAllText(plan))!;
        stored["psfs"]![0]!["description"] = "as it was stored";
        File.WriteAllText(plan, stored.ToJsonString(JsonSerializerOptions.Default));
        Assert.Contains("as it was stored", Succeeds($"run ./a.npy --psf auto {Quick} --resume -o ./tiled.npy"));
        Naive.AssertNear(ValuesOf(PathOf("whole.npy")).Wide(), ValuesOf(PathOf("tiled.npy")), 0.005);
    }

    [Fact]
    public void AGridIsReadAsPagesOrSideBySide()
    {
        var cell = new Shape(9, 9);
        float[] narrow = Psf.Gaussian(0, 0.7, 0.7, cell).Pixels, wide = Psf.Gaussian(0, 1.5, 1.5, cell).Pixels;
        Write("pages.npy", new(new Shape(2, 9, 9)), [.. narrow, .. wide]);
        Write("row.npy", new(new Shape(9, 18)), [.. narrow.Chunk(9).Zip(wide.Chunk(9)).SelectMany(rows => rows.First.Concat(rows.Second))]);
        Write("points.npy", new(new Shape(20, 60)), [.. Enumerable.Range(0, 1200).Select(i => i is 607 or 652 ? 1f : 0)]);
        Succeeds("degrade ./points.npy --psf ./pages.npy --psf-grid 1x2 -o ./a.npy");
        Succeeds("degrade ./points.npy --psf ./row.npy --psf-grid 1x2 -o ./b.npy");
        float[] blurred = ValuesOf(PathOf("a.npy"));
        Assert.Equal(blurred, ValuesOf(PathOf("b.npy")));
        Assert.Equal(narrow.Max(), blurred[607], 1e-5);
        Assert.Equal(wide.Max(), blurred[652], 1e-5);
        Fails("run ./a.npy --psf ./row.npy --psf-grid 2x2", "takes 4 PSFs");
        Fails("run ./a.npy --psf gaussian:1 --psf-grid 2x2", "none is named");
    }

    [Fact]
    public void AMosaicIsSearchedInOneColour()
    {
        SaveStars("a.npy", 400, _ => 3);
        Succeeds($"run ./a.npy --bayer RGGB --psf stars --save-psf ./psf.npy {Quick}");
        Assert.Equal(1, ValuesOf(PathOf("psf.npy")).Max() / Psf.Gaussian(3).Pixels.Max(), 0.1);
    }

    [Theory]
    [InlineData(nameof(Modality.SpinningDisk), "spinning-disk:na=1.2,wavelength=520,index=1.33,excitation=900")]
    [InlineData(nameof(Modality.LightSheet), "light-sheet:na=1.2,wavelength=520,index=1.33,thickness=0.69")]
    [InlineData(nameof(Modality.Multiphoton), "confocal:na=1.2,wavelength=900,index=1.33,excitation=900,pinhole=0")]
    public void TheFilesOpticsChooseTheModel(string modality, string expected)
    {
        ChannelOptics light = new() { Modality = Enum.Parse<Modality>(modality), Emission = 520, Excitation = 900 };
        FileOptics optics = new() { NumericalAperture = 1.2, ImmersionIndex = 1.33, Channels = [light] };
        ImageDescription image = new(new Shape(4, 8, 8)) { Voxel = new(200, 80, 80), Metadata = new() { Optics = optics } };
        Assert.Equal([expected], PsfResolver.Resolve(new PsfRequest(["auto"]), image).Completed);
    }

    [Fact]
    public void WhatCannotBeFoundIsRefused()
    {
        Write("stack.npy", new(new Shape(3, 40, 40)), Ramp(4800));
        Fails("run ./stack.npy --psf auto", "comes from its optics");
        Fails("run ./stack.npy --psf widefield:na=1.4,wavelength=520,index=1.51,depth=auto --voxel 200,90,90", "at least 5 slices");
        Fails("psf auto -o ./psf.npy", "--save-psf");
        Fails("degrade ./stack.npy --psf shake -o ./b.npy", "--save-psf");
        Fails("run ./stack.npy --psf gaussian:1 --save-psf ./stack.npy --force", "never replaced");
        Fails("run ./stack.npy --psf gaussian:1 --save-psf ./b.npy -o ./b.npy", "writes already");
        Fails("run ./stack.npy ./stack.npy --psf auto --save-psf ./b.npy", "one image");
    }

    private void SaveStars(string name, int side, Func<double, double> sigmaAt)
    {
        Write("light.npy", new(new Shape(side, side)), Subjects.Stars(side, 200, sigmaAt, seed: 1));
        Succeeds($"degrade ./light.npy --background 100 --gain 1 -o ./{name}");
    }
}
