using Restore.App.Reports;
using Restore.App.Restoring.Reporting;

namespace Restore.App.Tests;

/// <summary>The command line as a newcomer types it.</summary>
public class UsageTests : CommandTest
{
    private const string Quick = "--gain 1 --weight 0.02 --iterations 12";

    public UsageTests() => File.Copy(Path.Combine(TestData, "stars-and-sky", "y.npy"), PathOf("a.npy"));

    [Theory]
    [InlineData("run ./a.npy -psf gaussian:2", "Did you mean --psf?")]
    [InlineData("run ./a.npy -offset 100", "Did you mean --offset?")]
    [InlineData("run ./a.npy --PSF gaussian:2", "Did you mean --psf?")]
    [InlineData("run ./a.npy --strenght=2", "Did you mean --strength?")]
    [InlineData("run ./a.npy --iter 2", "Did you mean --iterations?")]
    [InlineData("run ./a.npy -q", "-q is not an option")]
    [InlineData("rnu ./a.npy", "Did you mean 'restore run'?")]
    [InlineData("b.tif --psf auto", "Did you mean 'restore run b.tif --psf auto'?")]
    [InlineData("p.json", "Did you mean 'restore solve p.json'?")]
    public void AMistakeIsRefusedWithWhatWasMeant(string line, string naming)
    {
        Fails(line, naming);
        Assert.False(File.Exists(PathOf("a.restored.npy")));
    }

    [Theory]
    [InlineData("", "psf       none")]
    [InlineData("--psf gaussian:1,5", "in y, 11.8 in x")]
    [InlineData("--psf box:3x5", "box:3x5, 3 x 5; FWHM 3.0 in y, 5.0 in x")]
    public void TheSummaryNamesThePsfAsItWasRead(string psf, string naming) =>
        Assert.Contains(naming, Succeeds($"run ./a.npy {Quick} {psf}".Trim()), StringComparison.Ordinal);

    [Fact]
    public void APsfInThePlaceOfAnInputIsPointedOut()
    {
        File.Copy(PathOf("a.npy"), PathOf("PSF.npy"));
        (_, string output, string error) = Execute($"run ./a.npy ./PSF.npy {Quick}");
        Assert.Contains("If it is the PSF", error, StringComparison.Ordinal);
        Assert.Contains("only noise is removed", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--psf BOX:3X3 --noise Poisson --method PPXA --prior TV --backend CPU --boundary Periodic --type Float32 --start FLAT")]
    [InlineData("--psf NONE --saturation None --no-data NONE --hot-pixels Auto --stripes NONE --mask None --bayer NONE --max-memory 2G")]
    [InlineData("--psf Gaussian:1 --psf-centre PEAK --method Primal-Dual --memory Anderson:3 --activation Explicit --axes YX --voxel 65,65NM")]
    public void ValuesMeanTheSameInAnyCase(string options)
    {
        Succeeds($"run ./a.npy {Quick} {options} -o ./upper.npy");
        Succeeds($"run ./a.npy {Quick} {options.ToLowerInvariant()} -o ./lower.npy");
        Assert.Equal(ValuesOf(PathOf("lower.npy")), ValuesOf(PathOf("upper.npy")));
    }

    [Theory]
    [InlineData("--psf gaussian:1.5")]
    [InlineData($"--psf gaussian:1.5 {Quick}")]
    [InlineData("--psf gaussian:1.5 --method richardson-lucy --iterations 9")]
    public void AReportChangesNoPixel(string options)
    {
        Succeeds($"run ./a.npy {options} -o ./plain.npy");
        Succeeds($"run ./a.npy {options} -o ./shown.npy --report ./r.html");
        Assert.Equal(ValuesOf(PathOf("plain.npy")), ValuesOf(PathOf("shown.npy")));
    }

    [Fact]
    public void HelpPutsTheUsualOptionsFirst()
    {
        string[] parts = Succeeds("run --help").Split("Examples:");
        Assert.Equal(7, parts[0].Split("\n  -").Length - 1);
        Assert.Contains("--hot-pixels", parts[1], StringComparison.Ordinal);
    }

    [Fact]
    public void EveryHelpFitsEightyColumns() => Assert.All(
        "run info psf convert degrade solve compare bench devices".Split(' '),
        command => Assert.All(Succeeds($"{command} --help").Split('\n'), AssertFits));

    [Theory]
    [InlineData("together")]
    [InlineData("apart")]
    public void ColoursShareOneSummaryButForTheirScores(string colours)
    {
        float[] values = [.. Enumerable.Range(0, 3 * 24 * 28).Select(i => (float)(50 + i / (24 * 28) * 60 + i * 7919 % 23))];
        Write("c.png", new(new(24, 28)) { Channels = 3, IsRgb = true, Encoding = new(Formats.Samples.SampleType.UInt8) }, values);
        string[] lines = Succeeds($"run ./c.png {Quick} --colours {colours} --reference ./c.png").Split('\n');
        Assert.Equal("c.png", lines[0].TrimEnd());
        Assert.Single(lines, line => line.StartsWith("  repeat", StringComparison.Ordinal));
        Assert.Equal(["red", "green", "blue"], lines.Where(line => line.StartsWith("  reference", StringComparison.Ordinal)).Select(line => line.Split(' ', ':')[3]));
    }

    [Fact]
    public void AWideTableFitsEightyColumnsAndLosesNoCell()
    {
        string[] cells = [.. Enumerable.Range(0, 12).Select(column => $"{1000000 + column}")];
        string text = new Table(["label", .. cells.Select(_ => "h")], [[new string('x', 100), .. cells]]).ToString();
        Assert.All(text.Split('\n'), AssertFits);
        Assert.All(cells, cell => Assert.Contains(cell, text, StringComparison.Ordinal));
    }

    [Fact]
    public void ATimeStaysBesideItsCount()
    {
        var table = new Table(["label", "first", "count", "s"], [["x", new('1', 60), "1234567", "0.123"]]) { Dependent = [3] };
        Assert.Equal(["label    count      s", "x      1234567  0.123"], table.ToString().TrimEnd().Split(Environment.NewLine)[^2..]);
    }

    [Theory]
    [InlineData("1 3 6", "1 3 6")]
    [InlineData("30", "12")]
    [InlineData("6 1 3", "6 1 0")]
    [InlineData("1 9 1 1 1", "1 3 1 1 1")]
    public void APageIsSharedAmongUnlikeFilesWithoutPartingColours(string volumes, string shown)
    {
        int[] files = [.. volumes.Split(' ').Select(count => int.Parse(count, null))];
        var quota = new PictureQuota();
        PictureShare[] shares = Array.ConvertAll(files, count => quota.Next(files.Length, count));
        Assert.Equal(shown, string.Join(' ', shares.Select(share => share.Volumes)));
        Assert.InRange(shares.Sum(share => share.Volumes * share.PixelsEach), 799_000, 800_000);
    }

    private static void AssertFits(string line) => Assert.InRange(line.TrimEnd().Length, 0, 80);
}
