namespace Restore.App.Tests;

public sealed class SeriesTests : CommandTest
{
    private const string Quick = "--psf gaussian:1 --noise poisson --gain 1 --method richardson-lucy --iterations 2 --backend cpu";

    public SeriesTests()
    {
        byte[] pixels = [.. Ramp(32).Select(value => (byte)value)];
        Save("a.czi", CziSample.File(new CziSample("X0+4 Y0+4 S0", pixels[..16]), new CziSample("X0+4 Y0+4 S1", pixels[16..])));
    }

    [Fact]
    public void TheFirstIsReadWithAWarningAndAnyOtherByItsNumber()
    {
        (_, string summary, string warnings) = Execute($"run ./a.czi {Quick}");
        Assert.Contains("holds 2 images", warnings);
        Assert.Contains("repeat    --series 1", summary);
        Assert.Equal((0, "", ""), Execute("convert ./a.czi --series 2 -o ./second.npy"));
        Assert.Equal(Ramp(32)[16..], ValuesOf(PathOf("second.npy")));
        Fails($"run ./a.czi {Quick} --series 2 --resume", "other settings");
        Fails("convert ./a.czi --series all -o ./all.npy", "Only restore run");
    }

    [Fact]
    public void AllAreRestoredToNamesOfTheirOwnAndResumed()
    {
        Succeeds($"run ./a.czi {Quick} --series all --report ./report.json");
        Assert.Equal([1, 2], Results("report.json").Select(result => result.GetProperty("series").GetInt32()));
        File.Delete(PathOf("a_s1.restored.ome.tif"));
        Assert.Contains("Restored 1 of 2 files; skipped 1", Succeeds($"run ./a.czi {Quick} --series all --resume"));
        Assert.Contains("Restored 0 of 2", Succeeds($"run ./a.czi ./a_s1.restored.ome.tif {Quick} --series all --resume"));
        Fails($"run ./absent.czi {Quick} --series all", "does not exist");

        Succeeds($"run ./a.czi {Quick} --series 2 -o ./second.npy");
        Succeeds($"run ./a.czi {Quick} --series all -o ./out.npy");
        Assert.Equal(ValuesOf(PathOf("second.npy")), ValuesOf(PathOf("a_s2.restored.ome.tif")));
        Assert.Equal(ValuesOf(PathOf("second.npy")), ValuesOf(PathOf("out_s2.npy")));
        Assert.NotEqual(ValuesOf(PathOf("second.npy")), ValuesOf(PathOf("out_s1.npy")));
    }
}
