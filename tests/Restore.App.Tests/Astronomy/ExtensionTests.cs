using System.Text;
using Restore.Formats;

namespace Restore.App.Tests;

/// <summary>A FITS file's own variances and flags serve, and its extensions follow the result.</summary>
public sealed class ExtensionTests : FitsRunTest
{
    private static readonly float[] Deviations = Plane((_, x) => x < 16 ? 16 : 4);
    private static readonly float[] Science = Plane((y, x) => 100 + y + Deviations[x] * Noise(y, x));

    [Theory]
    [InlineData("ERR", "", 1)]
    [InlineData("VAR", "", 2)]
    [InlineData("IVAR", "", -2)]
    [InlineData("UNCERT", "", 1)]
    [InlineData("UNCERT", ";UTYPE='InverseVariance'", -2)]
    public void EachKindGivesWhatAFileOfVariancesDoes(string name, string cards, int power)
    {
        SaveFits("in.fits", EmptyPrimary(), Named("SCI", Science), Named(name, Powers(power), cards));
        SavePlane("variance.npy", Powers(2));
        float[] own = Restored();
        Assert.Equal(Restored("--variance ./variance.npy"), own);
        Assert.Equal(Restored("--variance ./in.fits"), own);
        Assert.NotEqual(Restored("--variance none"), own);
    }

    [Fact]
    public void DistortionTablesFollowTheCardsThatReferToThem()
    {
        const string Cards = ";CPDIS1='Lookup';DP1='EXTVER: 1';DP1='NAXES: 2';DP1='AXIS.1: 1';DP1='AXIS.2: 2'";
        SaveFits("in.fits", Floats(Primary, Cards, Science), Floats(Extension, ";EXTNAME='WCSDVARR';EXTVER=1", Ramp(16), 4, 4));
        Restored();
        var kept = DescriptionOf(PathOf("out.fits")).Metadata.Fits!.Cards.Where(card => card.Keyword is "CPDIS1" or "DP1");
        Assert.Equal(["Lookup", "EXTVER: 1", "NAXES: 2", "AXIS.1: 1", "AXIS.2: 2"], kept.Select(card => card.Value));
        Assert.Equal(Ramp(16), ValuesOf(PathOf("out.fits"), new(Hdu: "WCSDVARR,1")));
    }

    [Fact]
    public void WeightsAreScaledToTheNoiseAndTheRunRepeats()
    {
        SaveFits("in.fits", EmptyPrimary(), Named("SCI", Science), Named("WHT", [.. Powers(-2).Select(weight => 900 * weight)]));
        string repeat = RepeatOf(Succeed("./in.fits -o ./first.fits"));
        Assert.Equal(4, double.Parse(repeat.Split("--sigma ")[1].Split(' ')[0], null), 0.5);
        Succeed($"./in.fits -o ./again.fits {repeat}");
        Assert.Equal(ValuesOf(PathOf("first.fits")), ValuesOf(PathOf("again.fits")));
    }

    [Fact]
    public void ErrorsWhoseSquaresAreTooSmallForFloat32Serve()
    {
        static float[] InCgs(float[] values) => [.. values.Select(value => value * 1e-26f)];
        SaveFits("in.fits", EmptyPrimary(), Named("SCI", InCgs(Science)), Named("ERR", InCgs(Deviations)));
        Assert.Contains("--sigma 4E-26 ", Succeed("./in.fits -o ./out.fits"));
    }

    [Fact]
    public void AChipGetsItsOwnErrorsEvenAsAHeaderAlone()
    {
        byte[] constant =
            FitsUnit($"{Extension};BITPIX=16;NAXIS=0;EXTNAME='ERR';EXTVER=2;NPIX1={Width};NPIX2={Height};PIXVALUE=5.5");
        SaveFits("in.fits", EmptyPrimary(), Named("SCI", Science), Named("ERR", Deviations), Named("SCI", Science, ";EXTVER=2"), constant);
        Assert.Contains("--sigma 4 ", Succeed($"./in.fits -o ./out.fits {Brief}"));
        Assert.Contains("--sigma 5.5 ", Succeed($"./in.fits -o ./out.fits {Brief} --hdu SCI,2"));
    }

    [Fact]
    public void ErrorsThatCannotServeAreNamedAndLeftAlone()
    {
        float[] counts = Plane((y, x) => Math.Max(0, Math.Round(5 + 2 * Noise(y, x))));
        SaveFits("in.fits", EmptyPrimary(), Named("SCI", counts), Named("ERR", [.. counts.Select(MathF.Sqrt)]));
        Assert.Contains("few counts", Succeed($"./in.fits -o ./out.fits {Brief}"));
        Assert.DoesNotContain(float.NaN, ValuesOf(PathOf("out.fits")));
        Assert.Contains("options state the noise", Succeed($"./in.fits -o ./out.fits {Brief} --gain 1"));
        Refuse($"./in.fits -o ./out.fits {Brief} --mask own", "no mask of its own");

        SaveFits("in.fits", EmptyPrimary(), Named("SCI", counts), Named("ERR", Plane((_, _) => 0)));
        Assert.Contains("no positive values", Succeed($"./in.fits -o ./out.fits {Brief}"));
    }

    [Theory]
    [InlineData("", "", int.MinValue, 64)]
    [InlineData("", "", 64, 0)]
    [InlineData(";TELESCOP='JWST'", "", (1 << 30) + 1, 4)]
    [InlineData("", ";MP_BAD=1;MP_EDGE=2", 2, 4)]
    public void OnlyTheFlagsOfBadPixelsLeaveThemOut(string primaryCards, string cards, int bad, int harmless)
    {
        // A harmless flag that no header explains is known by covering much of the frame.
        static bool IsBad(int y, int x) => y < 8 || (x == 30 && y % 2 == 0);
        bool IsMarked(int y, int x) => primaryCards + cards == "" ? (x + y) % 3 == 0 : x == 20;
        byte[] flags = Flags("DQ", (y, x) => (IsBad(y, x) ? bad : 0) | (IsMarked(y, x) ? harmless : 0), cards);
        SaveFits("in.fits", EmptyPrimary(primaryCards), Named("SCI", Plane((y, x) => IsBad(y, x) ? 900 : Science[y * Width + x])), flags);
        SavePlane("mask.npy", Plane((y, x) => IsBad(y, x) ? 1 : 0));
        float[] own = Restored();
        Assert.Equal(Restored("--mask ./mask.npy"), own);
        Assert.All(own, value => Assert.InRange(value, 50, 200));
    }

    [Fact]
    public void TheOtherExtensionsFollowUnchangedAndDoNotServeAgain()
    {
        byte[] errors = Named("ERR", Deviations);
        byte[] table =
            FitsUnit("XTENSION='BINTABLE';BITPIX=8;NAXIS=2;NAXIS1=1;NAXIS2=2;PCOUNT=1;GCOUNT=1;TFIELDS=1;TFORM1='B'", 7, 8, 9);
        SaveFits("in.fits", EmptyPrimary(), table, Named("SCI", Science), errors);
        Assert.Equal("", Run("./in.fits -o ./out.fits").Error);
        byte[] output = File.ReadAllBytes(PathOf("out.fits"));
        Assert.Equal([.. table, .. errors], output[^(table.Length + errors.Length)..]);
        Assert.Contains("describe the input", Encoding.ASCII.GetString(output, 0, 2880));
        Assert.Equal(ValuesOf(PathOf("out.fits")), ValuesOf(PathOf("out.fits"), new ReadOptions(Hdu: "SCI")));
        Assert.DoesNotContain("--variance", Succeed($"./out.fits -o ./twice.fits {Brief}"));

        Convert(PathOf("in.fits"), "copy.fits");
        Assert.Contains("--variance own", Succeed($"./copy.fits -o ./out.fits {Brief}"));
    }

    [Fact]
    public void APrimaryImageThatMakesWayBecomesAnExtension()
    {
        SaveFits("in.fits", Floats(Primary, "", Deviations), Named("B", Science));
        Restored("--hdu B");
        Assert.Equal(Deviations, ValuesOf(PathOf("out.fits"), new ReadOptions(Hdu: "1")));
    }

    [Fact]
    public void OnePlaneServesASeriesInShardsAsInOnePiece()
    {
        Image("in.tif", 40, 600, channels: 2);
        var plane = new ImageDescription(new(40, 600));
        Write("flat.npy", plane, Plane((_, x) => 2 - x / 400.0, 40, 600));
        Write("variance.npy", plane, Plane((_, x) => 20 + x / 10, 40, 600));
        Write("mask.npy", plane, Plane((_, x) => x is 299 or 300 ? 1 : 0, 40, 600));
        string line =
            "./in.tif --psf gaussian:1 --flat ./flat.npy --variance ./variance.npy --mask ./mask.npy " + Brief.Replace(" --force", "");
        Succeed($"{line} -o ./whole.tif");
        Array.ForEach([1, 2, 3, 4], shard => Succeed($"{line} -o ./parts.tif --shard {shard}/4"));
        AssertClose(PathOf("whole.tif"), PathOf("parts.tif"));
        Refuse($"{line} -o ./flat.npy --force", "input");
    }

    private static float[] Powers(int power) => [.. Deviations.Select(deviation => MathF.Pow(deviation, power))];
}
