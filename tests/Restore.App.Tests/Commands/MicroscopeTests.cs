using System.Text.Json;
using Restore.App.Psfs;
using Restore.Formats;

namespace Restore.App.Tests;

/// <summary>What the commands make of the optics in a microscope's file.</summary>
public sealed class MicroscopeTests : CommandTest
{
    private const string Quick = "--noise poisson --gain 1 --method richardson-lucy --iterations 2 --backend cpu";
    private const string Green = "widefield:na=1.42,wavelength=525,index=1.518", Red = "widefield:na=1.42,wavelength=632,index=1.518";

    [Fact]
    public void InfoTellsTheOptics()
    {
        SaveCells("a.dv");
        JsonElement told = JsonElement.Parse(Succeeds("info ./a.dv --json")).GetProperty("results")[0];
        static string Text(JsonElement json, string name) => string.Concat(json.GetProperty(name).GetRawText().Split());
        Assert.Equal(["\"CZYX\"", "[2,3,12,12]", "\"uint16\"", "[300,100,100]"], "axes shape type voxel".Split().Select(name => Text(told, name)));
        Assert.Equal(
            ["1.42", "1.518", "\"widefield\"", "[525,632]", "[null,null]"],
            "na index modality wavelength pinhole".Split().Select(name => Text(told.GetProperty("optics"), name)));
        Assert.Contains("channel 2: widefield, emission 632 nm", Succeeds("info ./a.dv"));
        Fails("info ./a.dv --series 2", "holds 1 image");
        Fails("info ./a.dv --series 0", "Count from 1");
    }

    [Fact]
    public void TheFileGivesEachChannelItsPsfAndTheOptionsRepeatIt()
    {
        SaveCells("a.dv");
        string summary = Succeeds($"run ./a.dv --psf widefield {Quick}");
        Assert.Contains("wavelength=632, index=1.518 from the file", summary);
        Assert.Contains($"--psf {Green} --psf {Red} --noise", summary);
        Assert.DoesNotContain("from the file", Succeeds($"run ./a.dv --psf {Green} --psf {Red} {Quick} -o ./typed.npy"));
        Succeeds($"run ./a.dv --psf widefield --psf {Green} --psf {Red} {Quick} -o ./added.npy");
        Assert.Equal(ValuesOf(PathOf("typed.npy")), ValuesOf(PathOf("a.restored.ome.tif")));
        Assert.Equal(ValuesOf(PathOf("typed.npy")), ValuesOf(PathOf("added.npy")));
    }

    [Fact]
    public void FilesOfABatchKeepTheirOwnOptics()
    {
        SaveCells("a.dv");
        SaveCells("b.dv", file => file.With<short>(198, 450));
        Succeeds($"run ./a.dv ./b.dv --psf widefield {Quick} -o ./out/");
        Succeeds($"run ./b.dv --psf widefield {Quick}");
        Assert.Equal(ValuesOf(PathOf("b.restored.ome.tif")), ValuesOf(PathOf("out/b.ome.tif")));
        Assert.NotEqual(ValuesOf(PathOf("out/a.ome.tif")), ValuesOf(PathOf("out/b.ome.tif")));
    }

    [Fact]
    public void AKeyThatNothingGivesIsNamed()
    {
        SaveCells("lens.dv", file => file.With<short>(162, 0));
        SaveCells("dye.dv", file => file.With<short>(200, 0));
        Fails("run ./lens.dv --psf widefield:index=1.33", "needs na, which the file does not give");
        Fails("run ./dye.dv --psf widefield", "needs wavelength, which the file does not give for channel 2");
        Fails("psf widefield:na=1.2 --voxel 100,100 -o ./psf.tif", "needs wavelength and index");
        Fails("run ./lens.dv --psf widefield:pinhole=1", "is not valid");
    }

    [Fact]
    public void TypedKeysWinAndOtherLightIsWarnedOf()
    {
        ChannelOptics confocal = new() { Modality = Modality.Confocal, Emission = 520, Excitation = 488, Pinhole = 0.8 };
        FileOptics optics = new() { NumericalAperture = 1.4, ImmersionIndex = 1.518, Channels = [confocal, new() { Modality = Modality.Transmitted }] };
        ImageDescription image = new(new Shape(8, 8)) { Channels = 2, Voxel = new(0, 80, 80), Metadata = new() { Optics = optics } };
        ResolvedPsfs psfs = PsfResolver.Resolve(new PsfRequest(["confocal:na=1.3"]), image);
        Assert.Equal(["confocal:na=1.3,wavelength=520,index=1.518,excitation=488,pinhole=0.8", "none"], psfs.Completed);
        Assert.Contains("channel 2 is transmitted light", Assert.Single(psfs.Warnings));
        Assert.Contains("use --psf confocal", PsfResolver.Resolve(new PsfRequest(["widefield", "none"]), image).Warnings[0]);

        Options.RestorationRequest asked = new(new(), new(["confocal:na=1.3,wavelength=520,index=1.5"]), new());
        Assert.NotEmpty(PsfResolver.Resolve(asked.Psfs, image).Completed);
        Assert.Empty(PsfResolver.Resolve(Restoring.EarlierReleases.AsBegun(asked, 2).Psfs, image).Completed);
    }

    [Fact]
    public void APinholeAsWideAsADetectorArrayIsDoubted()
    {
        FileOptics optics = new() { NumericalAperture = 1.4, ImmersionIndex = 1.518, Channels = [new() { Emission = 520, Pinhole = 5.1 }] };
        ImageDescription image = new(new Shape(8, 8)) { Voxel = new(0, 40, 40), Metadata = new() { Optics = optics } };
        Assert.Contains("5.1 Airy units", Assert.Single(PsfResolver.Resolve(new PsfRequest(["confocal"]), image).Warnings));
        Assert.Empty(PsfResolver.Resolve(new PsfRequest(["confocal:pinhole=5.1"]), image).Warnings);
    }

    private void SaveCells(string name, Func<MrcSample, MrcSample>? change = null)
    {
        var random = new Random(3);
        MrcSample file = MrcSample.DeltaVision(6, 12, 12);
        Save(name, (change?.Invoke(file) ?? file).Holding(Enumerable.Range(0, 6 * 12 * 12).Select(_ => (ushort)random.Next(50, 150))));
    }
}
