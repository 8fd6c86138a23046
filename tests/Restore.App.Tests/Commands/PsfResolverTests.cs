using Restore.App.Psfs;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class PsfResolverTests : FileTest
{
    private static readonly ImageDescription Stack = new(new Shape(4, 64, 64)) { Channels = 2, Voxel = new(200, 50, 50) };

    [Theory]
    [InlineData("none", 1, 1, 1)]
    [InlineData("gaussian:2", 1, 13, 13)]
    [InlineData("gaussian:3,1,1.5", 19, 7, 11)]
    [InlineData("box:15x5", 1, 15, 5)]
    [InlineData("motion:9,90", 1, 9, 1)]
    [InlineData("disk:2.5", 1, 5, 5)]
    public void OneSpecServesEveryChannel(string spec, int depth, int height, int width) =>
        Assert.Equal([new Shape(depth, height, width), new(depth, height, width)], Shapes(Stack, spec));

    [Fact]
    public void EachChannelMayHaveItsOwn()
    {
        Assert.Equal([new Shape(3, 3), new(5, 5)], Shapes(Stack, "box:3", "box:5"));
        string file = Write("psf.tif", new ImageDescription(new Shape(1, 3)) { Channels = 2 }, [1, 2, 1, 0, 5, 0]);
        Assert.Equal([0.25f, 0.5f, 0.25f, 0, 1, 0], PsfResolver.Resolve(new PsfRequest([file]), Stack).PerChannel.SelectMany(psf => psf.Pixels));
        AssertRefused("3 PSFs for 2 channels", () => Shapes(Stack, file, "box:3"));
        AssertRefused("2 channels", () => PsfResolver.Resolve("psf.tif", Folder));
    }

    [Fact]
    public void AFlatImageTakesOnlyAFlatPsf()
    {
        ImageDescription flat = Stack with { Shape = new Shape(64, 64) };
        AssertRefused("2-D", () => Shapes(flat, "gaussian:1,1,1"));
        Assert.Equal(1, Shapes(flat, "widefield:na=1.4,wavelength=520,index=1.51")[0].Depth);
    }

    [Theory]
    [InlineData("widefield", 40, 79)]
    [InlineData("widefield", 2000, 181)]
    [InlineData("confocal", 40, 11)]
    public void AWidefieldPsfSpansTheStackUpTo64FocalDepths(string kind, int slices, int expected)
    {
        var stack = new ImageDescription(new Shape(slices, 20, 20)) { Voxel = new(300, 130, 130) };
        Assert.Equal(expected, Shapes(stack, $"{kind}:na=1.45,index=1.512,wavelength=461")[0].Depth, 2.0);
    }

    [Fact]
    public void AFileIsResampledToTheImage()
    {
        Volume coarse = Psf.Gaussian(2);
        string file = Write("psf.tif", new ImageDescription(coarse.Shape) { Voxel = new(0, 100, 100) }, coarse.Pixels);
        ResolvedPsfs psfs = PsfResolver.Resolve(new PsfRequest([file]), Stack);
        Assert.Contains("resampled", Assert.Single(psfs.Warnings));
        Assert.Equal(1 / (32 * Math.PI), psfs.PerChannel[0].Pixels.Max(), 3e-4);
    }

    private static Shape[] Shapes(ImageDescription image, params string[] sources) =>
        [.. PsfResolver.Resolve(new PsfRequest(sources), image).PerChannel.Select(psf => psf.Shape)];
}
