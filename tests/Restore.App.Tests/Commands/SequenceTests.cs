using Restore.Formats;

namespace Restore.App.Tests;

public sealed class SequenceTests : CommandTest
{
    private const string Quick = "--psf gaussian:1 --noise poisson --gain 1 --method richardson-lucy --iterations 2 --backend cpu";

    public SequenceTests() => Directory.CreateDirectory(PathOf("in"));

    [Theory]
    [InlineData("./in", "ZYX")]
    [InlineData("./in/ --axes TYX", "TYX")]
    [InlineData("./in/s*.npy --axes CYX", "CYX")]
    [InlineData("./in/s10.npy ./in/s8.npy ./in/s9.npy", "ZYX")]
    public void FilesFollowInNaturalOrder(string words, string axes)
    {
        SavePlanes("s8", "s9", "s10");
        Assert.Equal((0, "", ""), Execute($"convert {words} --sequence -o ./out.tif"));
        Assert.Equal(Ramp(18), ValuesOf(PathOf("out.tif")));
        Assert.Equal(axes, DescriptionOf(PathOf("out.tif")).Axes);
    }

    [Fact]
    public void StacksAreTimePointsUnlessTheyAreJoined()
    {
        Save("in/a1.npy", Npy("<f4", "2, 2, 3", BytesOf(Ramp(24)[..12])));
        Save("in/a2.npy", Npy("<f4", "2, 2, 3", BytesOf(Ramp(24)[12..])));
        using ImageFile series = ImageFile.Open(PathOf("in"), new() { Sequence = true });
        Assert.Equal("TZYX", series.Axes);
        Assert.Contains("time points", Assert.Single(series.Warnings));
        Assert.Equal(Ramp(24)[12..], series.Read(1, 0).Pixels);

        var joined = new ReadOptions("ZYX") { Sequence = new("in", [PathOf("in/a1.npy"), PathOf("in/a2.npy")]) };
        using ImageReader stack = ImageFiles.Open("in", joined);
        Assert.Equal([10, 11, 16, 17], stack.Read(0, 0, new Region(1, 1, 1, new(2, 1, 2))).Pixels);
    }

    [Fact]
    public void EachNumberInTheNamesMayBeAnAxis()
    {
        SavePlanes("z0_c0", "z0_c1", "z1_c0", "z1_c1", "z2_c0", "z2_c1");
        Assert.Contains("2 numbers change in its names (3 x 2)", Execute("info ./in --sequence --json").Error);
        Succeeds("convert ./in --sequence --axes ZCYX -o ./out.npy");
        Assert.Equal([0, 12, 24, 6, 18, 30], ValuesOf(PathOf("out.npy")).Chunk(6).Select(plane => plane[0]));
        File.Delete(PathOf("in/z1_c1.npy"));
        Fails("info ./in --sequence --axes ZCYX", "a file for each combination");
    }

    [Fact]
    public void WhatIsMissingOrDoesNotBelongIsNamed()
    {
        SavePlanes("s01", "s02", "s05", "sum");
        string warnings = Execute("info ./in --sequence --json").Error;
        Assert.Contains("Missing: s03.npy, s04.npy.", warnings);
        Assert.Contains("not named like the others: sum.npy", warnings);
        Save("in/s03.npy", Npy("<f4", "3, 2", BytesOf(Ramp(6))));
        Fails("convert ./in --sequence -o ./out.tif", "s03.npy is YX 3 x 2 of float32");
        Save("in/s03.npy", Npy("|u1", "2, 3", new byte[6]));
        Fails("convert ./in --sequence -o ./out.tif", "s03.npy is YX 2 x 3 of uint8");
        Fails("convert ./in/s01.npy ./in/s02.npy -o ./out.tif", "--sequence");
        Fails("info ./in/x* --sequence", "no images");
    }

    [Fact]
    public void ARunResumesUntilAFileChangesAndReplacesNone()
    {
        SavePlanes("s1", "s2", "s3");
        Succeeds($"run ./in/s* --sequence {Quick}");
        Assert.Equal(new Shape(3, 2, 3), DescriptionOf(PathOf("in/s.restored.ome.tif")).Shape);
        Assert.Contains("already finished", Succeeds($"run ./in/s* --sequence {Quick} --resume"));
        Fails($"run ./in --sequence {Quick} -o ./in/s3.npy --force", "is the input");
        Fails("convert ./in --sequence -o ./in/s2.npy --force", "is the input");
        Save("in/s3.npy", Npy("<f4", "2, 3", BytesOf(Ramp(6))));
        Fails($"run ./in/s* --sequence {Quick} --resume", "another input");
    }

    [Fact]
    public void SeveralFoldersAreABatch()
    {
        SavePlanes("s1", "s2");
        Directory.CreateDirectory(PathOf("more"));
        File.Copy(PathOf("in/s1.npy"), PathOf("more/s1.npy"));
        Succeeds($"run ./in ./more --sequence {Quick} -o ./out/");
        Assert.Equal(("ZYX", "YX"), (DescriptionOf(PathOf("out/in.ome.tif")).Axes, DescriptionOf(PathOf("out/more.ome.tif")).Axes));
    }

    private void SavePlanes(params string[] names)
    {
        foreach ((string name, float[] plane) in names.Zip(Ramp(6 * names.Length).Chunk(6)))
        {
            Save($"in/{name}.npy", Npy("<f4", "2, 3", BytesOf(plane)));
        }
    }
}
