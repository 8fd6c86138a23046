using System.Text;
using Restore.Formats;

namespace Restore.App.Tests;

/// <summary>Each block's bytes count up from 0, so a value of 8 bits tells its offset.</summary>
public sealed class LifTests : FileTest
{
    private const string Sequential = """
        <Attachment Name="HardwareSetting">
          <ATLConfocalSettingDefinition NumericalAperture="1.3" RefractionIndex="1.46" PinholeAiry="1" EmissionWavelengthForPinholeAiryCalculation="580">
            <Spectro><MultiBand Channel="2" LeftWorld="500" RightWorld="540" DyeName="Leica/FITC"/></Spectro>
          </ATLConfocalSettingDefinition>
          <LDM_Block_Sequential><LDM_Block_Sequential_List>
            <ATLConfocalSettingDefinition>
              <AotfList><Aotf><LaserLineSetting LaserLine="488" IntensityDev="2"/><LaserLineSetting LaserLine="496" IntensityDev="0"/></Aotf></AotfList>
              <DetectorList><Detector Name="PMT 1" Channel="1" IsActive="0"/><Detector Name="HyD 2" Channel="2" IsActive="1"/></DetectorList>
            </ATLConfocalSettingDefinition>
            <ATLConfocalSettingDefinition>
              <DetectorList><Detector Name="PMT Trans" ScanType="TLD" Channel="100" IsActive="1"/></DetectorList>
            </ATLConfocalSettingDefinition>
          </LDM_Block_Sequential_List></LDM_Block_Sequential>
        </Attachment>
        """;

    private const string Records = """
        <Attachment Name="HardwareSettingList"><HardwareSetting>
          <ScannerSetting>
            <ScannerSettingRecord Identifier="dblPinhole" Variant="9E-05"/><ScannerSettingRecord Identifier="dblPinholeAiry" Variant="0.9"/>
          </ScannerSetting>
          <FilterSetting>
            <FilterSettingRecord Attribute="NumericalAperture" Variant="1.4"/><FilterSettingRecord Attribute="Objective" Variant="APO 63.0x1.40 OIL UV"/>
          </FilterSetting>
        </HardwareSetting></Attachment>
        """;

    private const string Camera = """
        <Attachment Name="HardwareSetting"><ATLCameraSettingDefinition NumericalAperture="0.8" Immersion="DRY"><WideFieldChannelConfigurator>
          <WideFieldChannelInfo ContrastingMethodName="FLUO" FluoCubeName="GFP" EmissionWavelength="525"/>
        </WideFieldChannelConfigurator></ATLCameraSettingDefinition></Attachment>
        """;

    private const string Photons = """<Element Name="decay"><Data><SingleMoleculeDetection IsImage="true"/></Data></Element>""";

    private static readonly string Row = Axis(1, 2, 1, 1e-7);

    // Stored as time, tile, z, channel, y and x.
    private static readonly string Tiles = Image(
        64, Channel(0) + Channel(4), Row + Axis(2, 2, 2, 2e-7) + Axis(3, 2, 8, -5e-7) + Axis(10, 2, 16) + Axis(4, 2, 32, 3, "s"), Sequential);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ImagesInFoldersAndTheirTilesAreSeries(int version)
    {
        string path = Save("a.lif", Lif(Folders(Image(2, Channel(0), Row) + Folders(Photons + Tiles)), version));
        int[] planes = [16, 24, 20, 28, 48, 56, 52, 60];
        Assert.Equal(planes.SelectMany(start => Ramp(4).Select(i => start + i)), ValuesOf(path, new() { Series = 3 }));

        using ImageReader reader = ImageFiles.Open(path, new() { Series = 2 });
        Assert.Equal(3, reader.SeriesCount);
        Assert.Contains("FLIM", Assert.Single(reader.Warnings));
        Assert.Equal([39, 47], reader.Read(1, 1, new Region(0, 1, 1, new Shape(2, 1, 1))).Pixels);
        Assert.Equal("0.5 x 0.2 x 0.1 um", $"{reader.Description.Calibration}");
        Assert.Equal(3, reader.Description.Metadata.TimeStep);
    }

    [Fact]
    public void YMayBeOutermost() =>
        Assert.Equal([0, 1, 4, 5, 2, 3, 6, 7], ValuesOf(Saved(Image(8, Channel(0), Row + Axis(3, 2, 2) + Axis(2, 2, 4)))));

    [Fact]
    public void ColoursFollowTheirTagsAcrossPaddedRows()
    {
        string path = Saved(Image(16, Channel(0, tag: 3) + Channel(1, tag: 2) + Channel(2, tag: 1), Axis(1, 2, 3) + Axis(2, 2, 8)));
        Assert.True(DescriptionOf(path).IsRgb);
        Assert.Equal([2, 5, 10, 13, 1, 4, 9, 12, 0, 3, 8, 11], ValuesOf(path));
    }

    [Fact]
    public void TwelveBitsSaturateAt4095()
    {
        string path = Saved(Image(4, Channel(0, bits: 12), Axis(1, 2, 2)));
        Assert.Equal([0x100, 0x302], ValuesOf(path));
        Assert.Equal(4095, DescriptionOf(path).Saturation);
    }

    [Fact]
    public void WavelengthsAreChannels()
    {
        string path = Saved(Image(6, Channel(0), Row + Axis(5, 3, 2, 2e-8)));
        Assert.Equal(Ramp(6), ValuesOf(path));
        Assert.Equal(["500 nm", "510 nm", "520 nm"], DescriptionOf(path).ChannelNames);
    }

    [Fact]
    public void AStoppedScanKeepsItsWholeSteps()
    {
        using ImageReader reader = ImageFiles.Open(Saved(Image(5, Channel(0), Row + Axis(4, 9, 2, 16, "s"))));
        Assert.Equal((2, 2.0), (reader.Description.Times, reader.Description.Metadata.TimeStep));
        Assert.Contains("stopped early", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void SequentialScansNameTheirChannels()
    {
        ImageDescription image = DescriptionOf(Saved(Tiles));
        FileOptics optics = image.Metadata.Optics!;
        Assert.Equal(["FITC", "PMT Trans"], image.ChannelNames);
        Assert.Equal((1.3, 1.46), (optics.NumericalAperture, optics.ImmersionIndex));
        Assert.Equal(new ChannelOptics { Modality = Modality.Confocal, Emission = 520, Excitation = 488, Pinhole = 580.0 / 520 }, optics.Of(0));
        Assert.Equal(Modality.Transmitted, optics.Of(1).Modality);
    }

    [Fact]
    public void ReadsTheOpticsOfOlderFilesAndOfCameras()
    {
        FileOptics older = DescriptionOf(Saved(Image(2, Channel(0), Row, Records))).Metadata.Optics!;
        Assert.Equal((1.4, 1.518), (older.NumericalAperture, older.ImmersionIndex));
        Assert.Equal(new ChannelOptics { Modality = Modality.Confocal, Pinhole = 0.9 }, older.Of(0));

        FileOptics camera = DescriptionOf(Saved(Image(2, Channel(0), Row, Camera))).Metadata.Optics!;
        Assert.Equal((0.8, 1.0), (camera.NumericalAperture, camera.ImmersionIndex));
        Assert.Equal(new ChannelOptics { Modality = Modality.Widefield, Emission = 525 }, camera.Of(0));
    }

    [Fact]
    public void RefusesWithTheCause()
    {
        AssertRefused("FLIM", () => ValuesOf(Saved(Photons)));
        AssertRefused("mixed", () => ValuesOf(Saved(Image(8, Channel(0) + Channel(2, bits: 16), Row))));
        AssertRefused("do not fit", () => ValuesOf(Saved(Image(8, Channel(0), Axis(1, 9, 1)))));
        AssertRefused("version 3", () => ValuesOf(Save("a.lif", Lif(Tiles, 3))));
        AssertRefused("truncated", () => ValuesOf(Save("a.lif", Lif(Tiles, 2)[..^1])));
        AssertRefused("LOF", () => ValuesOf(Save("a.lof", Block(Text("LMS_Object_File")))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void SurvivesDamage(int version) =>
        Mutants.AssertSurvived(Lif(version == 1 ? Tiles.Replace(Sequential, "") : Tiles, version), bytes => ValuesOf(Save("mutant.lif", bytes)));

    private static string Axis(int id, int count, int stride, double length = 0, string unit = "m") => FormattableString.Invariant(
        $"""<DimensionDescription DimID="{id}" NumberOfElements="{count}" Origin="5e-7" Length="{length}" Unit="{unit}" BytesInc="{stride}"/>""");

    private static string Channel(int offset, int tag = 0, int bits = 8) =>
        $"""<ChannelDescription DataType="0" ChannelTag="{tag}" Resolution="{bits}" BytesInc="{offset}"/>""";

    private static string Image(int bytes, string channels, string axes, string hardware = "") => $"""
        <Element Name="cells"><Data><Image>
          <ImageDescription><Channels>{channels}</Channels><Dimensions>{axes}</Dimensions></ImageDescription>{hardware}
        </Image></Data><Memory Size="{bytes}" MemoryBlockID="MemBlock_2"/></Element>
        """;

    private static string Folders(string elements) => $"""<Element Name="folder"><Children>{elements}</Children></Element>""";

    private static byte[] Text(string text) => [0x2A, .. BytesOf(text.Length), .. Encoding.Unicode.GetBytes(text)];

    private static byte[] Block(byte[] header) => [0x70, 0, 0, 0, .. BytesOf(header.Length), .. header];

    private static byte[] Lif(string elements, int version)
    {
        byte[] Memory(string name, int length) =>
            [.. Block([0x2A, .. version == 1 ? BytesOf(length) : BytesOf((long)length), .. Text(name)]), .. Ramp(length).Select(i => (byte)i)];
        string header = $"""<LMSDataContainerHeader Version="{version}">{Folders(elements)}</LMSDataContainerHeader>""";
        return [.. Block(Text(header)), .. Memory("MemBlock_1", 3), .. Memory("MemBlock_2", 64)];
    }

    private string Saved(string elements) => Save("a.lif", Lif(elements, 2));
}
