using BitMiracle.LibTiff.Classic;
using Restore.Formats;
using Restore.Formats.Storage;
using Restore.Formats.Zeiss;

namespace Restore.App.Tests;

public class LsmTests : FileTest
{
    [Fact]
    public void ChannelsSlicesTimesAndOpticsAreRead()
    {
        string path = Save("a.lsm", Stack());
        Assert.Equal([0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15], ValuesOf(path));
        ImageDescription image = DescriptionOf(path);
        Assert.Equal(["Ch1-T1", "ChD-T1"], image.ChannelNames);
        Assert.Equal("0.5 x 0.2 x 0.1 um", image.Calibration!.ToString());
        Assert.Equal(1.5, image.Metadata.TimeStep);
        Assert.Equal(new ChannelOptics { Modality = Modality.Confocal, Emission = 525, Excitation = 488 }, image.Metadata.Optics!.Of(0));
        Assert.Equal(Modality.Transmitted, image.Metadata.Optics.Of(1).Modality);
    }

    [Theory]
    [InlineData("Plan-Apochromat 63x/1.40 Oil DIC M27", 1.4, 1.518)]
    [InlineData("W Plan-Apochromat 20x/1,0 DIC", 1.0, 1.333)]
    [InlineData("Plan-Apochromat 20x/0.8 M27", 0.8, 1.0)]
    [InlineData("LD LCI Plan-Apochromat 25x/0.8 Imm Korr DIC", 0.8, null)]
    [InlineData("", null, null)]
    public void TheObjectivesNameGivesItsApertureAndMedium(string name, double? aperture, double? index)
    {
        ImageDescription image = DescriptionOf(Save("a.lsm", new LsmSample(1, 1, 8) { Objective = name }.File([1])));
        Assert.Equal((aperture, index), (image.Metadata.Optics!.NumericalAperture, image.Metadata.Optics.ImmersionIndex));
        Assert.Null(image.Calibration!.Z);
    }

    [Fact]
    public void LzwWithDifferencesIsReadByRegion()
    {
        using ImageReader reader = ImageFiles.Open(Save("a.lsm", Compressed()));
        Assert.Equal([300, 200, 900, 7, 8, 4000], reader.Read(0, 0).Pixels);
        Assert.Equal([200, 900, 8, 4000], reader.Read(0, 0, new Region(0, 0, 1, new Shape(2, 2))).Pixels);
    }

    [Fact]
    public void ChannelsMayDifferInDepth() =>
        Assert.Equal([1, 200, 4095, 3], ValuesOf(Save("a.lsm", new LsmSample(1, 2, 8, 16).File([1, 200], BytesOf<ushort>(4095, 3)))));

    [Fact]
    public void PositionsAndTilesAreSeries()
    {
        string path = Save("a.lsm", new LsmSample(1, 2, 8) { Depth = 2, Positions = 2, Tiles = 2 }.File(Strips(8)));
        Assert.Equal([8, 9, 10, 11], ValuesOf(path, new() { Series = 3 }));
        AssertRefused("4 images", () => ValuesOf(path, new() { Series = 5 }));
    }

    [Fact]
    public void ThePageOfALineScanHoldsItsSlices()
    {
        string path = Save("a.lsm", new LsmSample(1, 2, 8, 8) { ScanType = 1, Depth = 2, PageHeight = 2 }.File([0, 1, 2, 3], [4, 5, 6, 7]));
        Assert.Equal(Ramp(8), ValuesOf(path));
        Assert.Equal(new Shape(2, 1, 2), DescriptionOf(path).Shape);
    }

    [Fact]
    public void AStoppedSeriesKeepsItsWholeStacks()
    {
        string path = Save("a.lsm", new LsmSample(1, 2, 8) { Depth = 2, Times = 3 }.File([.. Strips(5), []]));
        Assert.Equal(Ramp(8), ValuesOf(path));
        using ImageReader reader = ImageFiles.Open(path);
        Assert.Contains("2 of its 3 time points", Assert.Single(reader.Warnings));
        AssertRefused("3 planes", () => ValuesOf(Save("b.lsm", new LsmSample(1, 2, 8) { Depth = 3 }.File(Strips(2)))));
    }

    [Fact]
    public void OffsetsAreUnwrappedInTheOrderOfScanning()
    {
        using InputFile file = InputFile.Open(Save("a.lsm", new LsmSample(1, 2, 8) { Times = 2, Positions = 2, Tiles = 2 }.File(Strips(8))));
        LsmInfo info = LsmInfo.Of(file)!;
        var pages = new LsmPages(file, info);
        long[] turns = [0, 4, 2, 6, 1, 5, 3, 7];
        long[] offsets = [.. turns.Select(turn => 1000 + turn * 1_500_000_000)];
        foreach ((int i, LsmPage page) in pages.All.Index())
        {
            page.Offsets[0] = (uint)offsets[i];
        }

        pages.Unwrap(info);
        Assert.Equal(offsets, pages.All.Select(page => page.Offsets[0]));
    }

    [Fact]
    public void MutantsAreReadOrRefused()
    {
        foreach (byte[] file in new[] { Stack(), Compressed() })
        {
            (int read, int refused) = Mutants.AssertSurvived(file, bytes => ValuesOf(Save("a.lsm", bytes)));
            Assert.True(read > 0 && refused > 0);
        }
    }

    private static byte[][] Strips(int count) => [.. Enumerable.Range(0, 2 * count).Select(i => (byte)i).Chunk(2)];

    private static byte[] Stack() => new LsmSample(1, 2, 8, 8) { Depth = 2, Times = 2 }.File(Strips(8));

    private byte[] Compressed()
    {
        var sample = new TiffSample(2, 3, 16) { Compression = Compression.LZW, Tags = tiff => tiff.SetField(TiffTag.PREDICTOR, 2) };
        using Tiff written = Tiff.Open(sample.Save(PathOf("lzw.tif"), BytesOf<ushort>(300, 200, 900, 7, 8, 4000)), "r");
        byte[] strip = new byte[written.RawStripSize(0)];
        written.ReadRawStrip(0, strip, 0, strip.Length);
        return new LsmSample(2, 3, 16) { Compression = 5 }.File(strip);
    }
}
