using Restore.Formats;
using static Restore.App.Tests.Nd2Sample;

namespace Restore.App.Tests;

public sealed class Nd2Tests : FileTest
{
    private static readonly Item[] Slices = Loop(4, [new("uiCount", 3), new("dZStep", -0.4)]);

    // Two times, two of three positions, three slices and two channels.
    private static readonly Nd2Sample Nested = new(12)
    {
        Components = 2,
        Tick = 250,
        Experiment = Loop(1, [new("uiCount", 2), new("dPeriod", 1000.0)],
        [
            .. Loop(2, [new("uiCount", 3)], Loop(6, [new("uiCount", 2)], Slices)),
            new("pItemValid", (bool[])[true, false, true]),
        ]),
        Picture =
        [
            Planes(Channel("a1", "GFP", 0x401, Point(2, 500), Point(3, 550)), Channel("a0", "DIC", 0x122)),
            new("dCalibration", 0.11), new("dObjectiveNA", 1.4), new("dRefractIndex1", 1.515), new("dZoom", 1.0),
            new("wsObjectiveName", "Plan Apo 100x Oil"),
        ],
    };

    [Theory]
    [InlineData(false, 2, false)]
    [InlineData(false, 0, false)]
    [InlineData(true, 2, true)]
    [InlineData(true, 0, true)]
    public void ReadsAPositionOfNestedLoops(bool isXml, int compression, bool isFloat)
    {
        string path = Saved(Nested with { IsXml = isXml, Compression = compression, IsFloat = isFloat });
        int[][] stacks = [[3, 4, 5], [9, 10, 11]];
        Assert.Equal(stacks.SelectMany(frames => Values(frames).Concat(Values(frames, 1))), ValuesOf(path, new() { Series = 2 }));

        using ImageReader reader = ImageFiles.Open(path);
        ImageDescription image = reader.Description;
        Assert.Equal(2, reader.SeriesCount);
        Assert.Equal([727, 728, 732, 733, 827, 828, 832, 833], reader.Read(1, 1, new Region(1, 1, 2, new Shape(2, 2, 2))).Pixels);
        Assert.Equal(new Calibration(0.4, 0.11, 0.11, "um"), image.Calibration);
        Assert.Equal(["DIC", "GFP"], image.ChannelNames);
        Assert.Equal(1.5, image.Metadata.TimeStep);
        Assert.Equal(isFloat ? null : 4095, image.Saturation);
    }

    [Fact]
    public void ReadsTheOptics()
    {
        FileOptics optics = DescriptionOf(Saved(Nested)).Metadata.Optics!;
        Assert.Equal((1.4, 1.515), (optics.NumericalAperture, optics.ImmersionIndex));
        Assert.Equal(Modality.Transmitted, optics.Of(0).Modality);
        Assert.Equal(new ChannelOptics { Modality = Modality.SpinningDisk, Emission = 525, Excitation = 488 }, optics.Of(1) with { Pinhole = null });
        Assert.Equal(500 / (1.22 * 525 / 1.4), optics.Of(1).Pinhole!.Value, 1e-9);
    }

    [Fact]
    public void ColoursAreStoredBlueFirst()
    {
        string path = Saved(new(1) { Components = 3, Picture = [Planes(Level("a0", new Item("uiCompCount", 3)))] });
        Assert.True(DescriptionOf(path).IsRgb);
        Assert.Equal([.. Plane(0, 2), .. Plane(0, 1), .. Plane(0, 0)], ValuesOf(path));
    }

    [Theory]
    [InlineData(10, 1, new[] { 0, 1, 2, 6, 7, 8 })]
    [InlineData(10, 2, new[] { 3, 4, 5 })]
    [InlineData(8, 1, new[] { 0, 1, 2 })]
    [InlineData(5, 2, new[] { 3, 4 })]
    public void AStoppedRunKeepsItsWholeStacks(int written, int series, int[] frames)
    {
        string path = Saved(Nested with { Frames = written, Components = 1 });
        Assert.Equal(Values(frames), ValuesOf(path, new() { Series = series }));
        using ImageReader reader = ImageFiles.Open(path, new() { Series = series });
        Assert.Equal(frames.Length < 6, reader.Warnings.Any(warning => warning.Contains("stopped early")));
    }

    [Fact]
    public void ALostFrameIsZeroWithAWarning()
    {
        using ImageReader reader = ImageFiles.Open(Saved(new(3) { Experiment = Slices, Lost = [1] }));
        Assert.Equal([.. Plane(0), .. new float[Width * Height], .. Plane(2)], reader.Read(0, 0).Pixels);
        Assert.Contains("1 of its 3 planes", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void PhasesJoinAsOneTimeAxis()
    {
        static Item Phase(int count) => Level("", new("uiCount", count), new("dPeriod", 2000.0));
        Item[] phases = [Level("pPeriod", Phase(1), Phase(7), Phase(2)), new("pPeriodValid", (bool[])[true, false, true])];
        ImageDescription image = DescriptionOf(Saved(new(9) { Experiment = Loop(8, phases, Slices) }));
        Assert.Equal((3, 3, 2.0), (image.Times, image.Shape.Depth, image.Metadata.TimeStep));
    }

    [Fact]
    public void TimeMayRunInsideZ()
    {
        string path = Saved(new(5) { Experiment = Loop(4, [new("uiCount", 3)], Loop(1, [new("uiCount", 2)])) });
        Assert.Equal(Values([0, 2, 1, 3]), ValuesOf(path));
    }

    [Fact]
    public void RefusesWithTheCause()
    {
        AssertRefused("lossy", () => ValuesOf(Saved(Nested with { Compression = 1 })));
        AssertRefused("JPEG 2000", () => ValuesOf(Save("old.nd2", [0, 0, 0, 12, .. "jP  \r\n"u8, 0x87, 10])));
        AssertRefused("truncated", () => ValuesOf(Save("cut.nd2", Nested.Bytes()[..^100])));
        AssertRefused("loop of type 5", () => ValuesOf(Saved(new(2) { Experiment = Loop(5, [new("uiCount", 2)]) })));
        AssertRefused("no --series 2", () => ValuesOf(Saved(Nested with { Frames = 3 }), new() { Series = 2 }));
        AssertRefused("--axes", () => ValuesOf(Saved(Nested), new("ZCTYX")));
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    public void SurvivesDamage(bool isXml, int compression) =>
        Mutants.AssertSurvived((Nested with { IsXml = isXml, Compression = compression }).Bytes(), bytes => ValuesOf(Save("mutant.nd2", bytes)));

    private static IEnumerable<float> Values(int[] frames, int component = 0) => frames.SelectMany(frame => Plane(frame, component));

    private static Item Planes(params Item[] planes) => Level("sPicturePlanes", Level("sPlaneNew", planes));

    private static Item Point(int type, double wavelength) => Level($"Point{wavelength}", new("eType", type), new("dWavelength", wavelength));

    private static Item Channel(string key, string name, int modality, params Item[] emission)
    {
        Item lasers = Level("m_ExcitationSpectrum", Level("pPoint", Point(4, 405), Point(4, 488), Point(4, 561)));
        Item filter = Level("", lasers, Level("m_EmissionSpectrum", Level("pPoint", emission)));
        return Level(key, new("sDescription", name), new("uiModalityMask", modality), new("dPinholeDiameter", 50.0), Level("pFilterPath", Level("m_pFilter", filter)));
    }

    private string Saved(Nd2Sample sample) => Save("a.nd2", sample.Bytes());
}
