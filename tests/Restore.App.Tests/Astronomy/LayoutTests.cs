using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Tests;

/// <summary>Colour planes, mosaics, and PSFs on another grid.</summary>
public sealed class LayoutTests : FitsRunTest
{
    private const string Sky = ";CTYPE1='RA---TAN';CTYPE2='DEC--TAN';CD1_1=-6E-5;CD1_2=8E-5;CD2_1=8E-5;CD2_2=6E-5";

    private static readonly float[] Colours = Plane((y, x) => 100 * (1 + y / Height) + 5 * Noise(y, x), 3 * Height);
    private static readonly double[] Responses = [1, 0.7, 0.6, 0.3];

    [Theory]
    [InlineData("", "CYX")]
    [InlineData(";CDELT3=1", "CYX")]
    [InlineData(";CTYPE3='FREQ'", "ZYX")]
    [InlineData(";CDELT3=0.2", "ZYX")]
    public void ThreePlanesAreColoursUnlessAnAxisRunsAcrossThem(string cards, string axes)
    {
        SaveFits("in.fits", Floats(Primary, cards, Colours));
        Assert.Equal(axes, DescriptionOf(PathOf("in.fits")).Axes);
        Assert.Equal("ZYX", DescriptionOf(PathOf("in.fits"), new ReadOptions("ZYX")).Axes);
    }

    [Fact]
    public void ColoursKeepTheirPlanesAndThreeSlicesStaySlices()
    {
        SaveFits("in.fits", Floats(Primary, ";BAYERPAT='RGGB'", Colours));
        Write("flat.npy", new(new(3, Height, Width)), Plane((y, _) => 1 + y / Height, 3 * Height));
        Assert.All(Restored("--flat ./flat.npy").Chunk(Height * Width), plane => Assert.Equal(100, plane.Average(), 1.0));
        Assert.Equal("CYX", DescriptionOf(PathOf("out.fits")).Axes);
        Assert.Equal("ZYX", DescriptionOf(Convert(PathOf("flat.npy"), "slices.fits")).Axes);
    }

    [Theory]
    [InlineData("", 4, "RGGB")]
    [InlineData("XBAYROFF=                    1", 4, "GRBG")]
    [InlineData("YBAYROFF=                    1", 4, "GBRG")]
    [InlineData("ROWORDER= 'BOTTOM-UP'", 4, "GBRG")]
    [InlineData("ROWORDER= 'BOTTOM-UP'", 5, "RGGB")]
    public void ThePatternIsThatOfTheStoredRows(string card, int height, string pattern) =>
        Assert.Equal(pattern, FitsBayer.Pattern(new([FitsCard.OfText("BAYERPAT", "RGGB"), new(card)]), height));

    [Theory]
    [InlineData("")]
    [InlineData("--psf gaussian:2")]
    public void AMosaicOfOddSizeKeepsEachColourInItsPlace(string psf)
    {
        float[] truth = Plane((y, x) => (400 + 2 * x + y) * Responses[y % 2 * 2 + x % 2], 41, 47);
        SaveFits("in.fits", Floats(Primary, ";BAYERPAT='RGGB'", Plane((y, x) => truth[y * 47 + x] + 8 * Noise(y, x), 41, 47), 41, 47));
        float[] result = Restored(psf);
        Assert.Equal(truth.Length, result.Length);
        Assert.InRange(Math.Sqrt(truth.Zip(result, (a, b) => (a - b) * (a - b)).Average()), 0, 4);
        Assert.NotEqual(result, Restored($"--bayer none {psf}"));

        Convert(PathOf("in.fits"), "in.tif");
        Succeed($"./in.tif -o ./out.tif {Brief} --bayer rggb {psf}".Trim());
        Assert.Equal(result, ValuesOf(PathOf("out.tif")));
    }

    [Fact]
    public void SplittingAndJoiningAnyRegionOfAMosaicLosesNothing()
    {
        var frame = new Volume(new(2, 7, 9), Ramp(2 * 7 * 9));
        var mosaic = new Mosaic("RGGB", frame.Shape);
        foreach (Region region in (Region[])[Region.All(frame.Shape), new(1, 3, 1, new(1, 4, 5)), new(0, 6, 8, new(2, 1, 1))])
        {
            Assert.Equal(frame.Crop(region).Pixels, Mosaic.Join(region, (site, part) => mosaic.Split(site, part, frame.Crop)).Pixels);
        }
    }

    [Theory]
    [InlineData(Sky, ";PIXELSCL=0.09;OVERSAMP=2", "4")]
    [InlineData(Sky, ";CDELT1=90;CDELT2=180;CUNIT1='mas';CUNIT2='mas'", "2,4")]
    [InlineData(Sky, Sky + ";OVERSAMP=3", "3")]
    [InlineData(";CDELT1=1;CDELT2=1;PC1_1=-1E-4;PC2_2=1E-4", ";PIXSCALE=0.72", "0.5")]
    [InlineData("", ";OVERSAMP=4", "4")]
    [InlineData(Sky, Sky, null)]
    [InlineData(Sky, ";CDELT1=1;CDELT2=1", null)]
    public void ThePsfsScaleIsFoundAndReported(string imageCards, string psfCards, string? oversampling)
    {
        SaveFits("in.fits", Floats(Primary, imageCards, Colours[..(Height * Width)]));
        SaveFits("psf.fits", Floats(Primary, psfCards, Psf.Gaussian(0, 2, 2).Pixels, 13, 13));
        string repeat = RepeatOf(Succeed($"./in.fits -o ./first.fits --psf ./psf.fits {Brief}"));
        Assert.StartsWith(oversampling is null ? "--noise" : $"--psf-oversampling {oversampling} ", repeat);
        Assert.Equal(ValuesOf(PathOf("first.fits")), Restored($"--psf ./psf.fits --psf-oversampling {oversampling ?? "1"}"));
    }

    [Fact]
    public void AnUnfinishedRunOfAnEarlierReleaseAssumesNoneOfThis()
    {
        const string Fixed = "--psf ./psf.fits --prior tv --weight 0.03 --iterations 8 --tolerance 0";
        byte[] errors = Named("ERR", Plane((_, x) => 5 + x)), flags = Flags("DQ", (y, _) => y == 9 ? 1 : 0);
        SaveFits("psf.fits", Floats(Primary, ";OVERSAMP=2", Psf.Gaussian(0, 1, 1).Pixels, 7, 7));
        SaveFits("in.fits", Floats(Primary, ";BAYERPAT='RGGB'", Colours), errors, flags);
        string line = $"./in.fits -o ./out.fits {Fixed}";
        string earlier = "--axes ZYX --bayer none --variance none --mask none --psf-oversampling 1";
        Succeed($"./in.fits -o ./expected.fits {Fixed} {earlier}");

        // The store of such a run, under the stamp of one that names none of these options.
        Succeed($"{line} --shard 2/9");
        string plan = PathOf("out.fits.tiles/plan.json"), stamp = Restoring.Tiles.TileStore.Find(PathOf("out.fits"))!.Plan.Job;
        Succeed($"{line} {earlier} --shard 2/2 --force");
        string other = Restoring.Tiles.TileStore.Find(PathOf("out.fits"))!.Plan.Job;
        File.WriteAllText(plan, File.ReadAllText(plan).Replace(other, stamp).Replace("\"version\": 3", "\"version\": 2"));
        Array.ForEach(Directory.GetFiles(PathOf("out.fits.tiles"), "t0-*"), File.Delete);
        Succeed($"{line} --resume");
        AssertClose(PathOf("expected.fits"), PathOf("out.fits"));
    }
}
