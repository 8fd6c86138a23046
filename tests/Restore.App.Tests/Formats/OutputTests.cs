using Restore.Formats;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.App.Tests;

public sealed class OutputTests : FileTest
{
    private static readonly ImageDescription Row = new(new Shape(1, 4));

    [Fact]
    public void AnAbandonedOutputLeavesTheOlderOneWhole()
    {
        string path = Save("a.tif", [1, 2, 3]);
        using (ImageWriter writer = ImageFiles.Create(path, Row))
        {
            writer.Write(0, 0, Region.All(new Shape(1, 2)), new Volume(new Shape(1, 2)));
            Assert.Equal(["a.tif"], FileNames().Where(ImageNames.LooksLikeImage));
            Assert.Throws<InvalidOperationException>(writer.Commit);
        }

        Assert.Equal(["a.tif"], FileNames());
        Assert.Equal([1, 2, 3], File.ReadAllBytes(path));
    }

    [Fact]
    public void CountsWhatAnIntegerTypeLoses()
    {
        using ImageWriter writer = ImageFiles.Create(PathOf("a.npy"), Row, new WriteOptions(SampleType.UInt8));
        writer.Write(0, 0, new Volume(Row.Shape, [-3, 6.6f, 300, float.NaN]));
        writer.Commit();
        Assert.Equal([0, 7, 255, 0], ValuesOf(PathOf("a.npy")));
        Assert.Equal((2, 2), (writer.Clipped, writer.Warnings.Count));
    }

    [Theory]
    [InlineData("in.tif", true, "is the input")]
    [InlineData("old.tif", false, "--force")]
    [InlineData("out.xyz", false, ".xyz")]
    [InlineData("absent/out.tif", false, "does not exist")]
    [InlineData("out.png", false, "ZYX")]
    public void GuardRefusesEarly(string output, bool force, string naming)
    {
        var guard = new OutputGuard([Save("in.tif", [1])], force);
        Save("old.tif", [1, 2]);
        AssertRefused(naming, () => guard.CheckImage(PathOf(output), new ImageDescription(new Shape(2, 2, 2)), new WriteOptions()));
        Assert.Equal(["in.tif", "old.tif"], FileNames());
    }

    [SkippableFact]
    public void GuardSeesThroughLinks()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making a link needs a privilege there.");
        var guard = new OutputGuard([File.CreateSymbolicLink(PathOf("link.tif"), Save("in.tif", [1])).FullName], force: true);
        Directory.CreateSymbolicLink(PathOf("here"), Folder);
        AssertRefused("is the input", () => guard.Check(PathOf("here/in.tif")));

        // A copy with the same length and time is another file.
        File.SetLastWriteTimeUtc(Save("copy.tif", [1]), File.GetLastWriteTimeUtc(PathOf("in.tif")));
        guard.Check(PathOf("copy.tif"));
    }

    [Theory]
    [InlineData("a.b.TIFF", "a.b.restored.TIFF")]
    [InlineData("a.ome.tif", "a.restored.ome.tif")]
    [InlineData("a.fits.gz", "a.restored.fits")]
    [InlineData("a.jpg", "a.restored.png")]
    public void NamesTheResult(string input, string expected) => Assert.Equal(PathOf(expected), ImageNames.Beside(PathOf(input)));
}
