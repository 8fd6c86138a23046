using Restore.Formats;

namespace Restore.App.Tests;

public class CziTests : FileTest
{
    private const string Xml = """
        <Information><Image><ObjectiveSettings><ObjectiveRef Id="B"/><Medium>Oil</Medium></ObjectiveSettings><Dimensions><Channels>
        <Channel Name="GFP"><AcquisitionMode>LaserScanningConfocalMicroscopy</AcquisitionMode><PinholeSizeAiry>1.2</PinholeSizeAiry>
        <ExcitationWavelength>488</ExcitationWavelength><DetectionWavelength><Ranges>500-550</Ranges></DetectionWavelength></Channel>
        <Channel Name="T PMT-T1"><AcquisitionMode>LaserScanningConfocalMicroscopy</AcquisitionMode></Channel>
        </Channels></Dimensions></Image><Instrument><Objectives><Objective Id="A"><LensNA>0.3</LensNA></Objective>
        <Objective Id="B"><LensNA>1.4</LensNA></Objective></Objectives></Instrument></Information>
        <Scaling><Items><Distance Id="X"><Value>1e-007</Value></Distance><Distance Id="Y"><Value>2E-07</Value></Distance>
        <Distance Id="Z"><Value>5E-07</Value></Distance></Items></Scaling>
        """;

    private static readonly byte[] Four = [1, 2, 3, 4];

    [Fact]
    public void PlanesLieInAnyOrderAndTheXmlDescribesThem()
    {
        string path = Save("a.czi", Stack());
        Assert.Equal(Ramp(32), ValuesOf(path));
        ImageDescription image = DescriptionOf(path);
        Assert.Equal("TCZYX", image.Axes);
        Assert.Equal(["GFP", "T PMT-T1"], image.ChannelNames);
        Assert.Equal("0.5 x 0.2 x 0.1 um", image.Calibration!.ToString());
        Assert.Equal(2.5, image.Metadata.TimeStep);
        FileOptics optics = image.Metadata.Optics!;
        Assert.Equal((1.4, 1.518), (optics.NumericalAperture, optics.ImmersionIndex));
        Assert.Equal(new ChannelOptics { Modality = Modality.Confocal, Emission = 525, Excitation = 488, Pinhole = 1.2 }, optics.Of(0));
        Assert.Equal(Modality.Transmitted, optics.Of(1).Modality);
    }

    [Fact]
    public void AxesCanBeRenamed()
    {
        string path = Save("a.czi", Stack());
        Assert.Equal([0, 1, 2, 3, 16, 17, 18, 19], ValuesOf(path, new("ZCTYX"))[..8]);
        Assert.Null(DescriptionOf(path, new("ZCTYX")).Calibration!.Z);
        AssertRefused("with YX", () => ValuesOf(path, new("TCZXY")));
    }

    [Fact]
    public void ZstandardComesWithOrWithoutAHeaderAndBytePlanes()
    {
        byte[] file = CziSample.File(
            new CziSample("X0+2 Y0+1 Z0", Zstd(Four), 1, 5),
            new CziSample("X0+2 Y0+1 Z1", [1, .. Zstd(Four)], 1, 6),
            new CziSample("X0+2 Y0+1 Z2", [3, 1, 0, .. Zstd(Four)], 1, 6),
            new CziSample("X0+2 Y0+1 Z3", [3, 1, 1, .. Zstd([1, 3, 2, 4])], 1, 6));
        Assert.Equal([513, 1027, 513, 1027, 513, 1027, 513, 1027], ValuesOf(Save("a.czi", file)));
    }

    [Fact]
    public void EveryKindOfPixelIsRead()
    {
        float[] Read(int type, byte[] data) => ValuesOf(Save("a.czi", CziSample.File(new CziSample("X0+2 Y0+1", data, type))));
        Assert.Equal([3, 6, 2, 5, 1, 4], Read(3, [1, 2, 3, 4, 5, 6]));
        Assert.True(DescriptionOf(PathOf("a.czi")).IsRgb);
        Assert.Equal([3, 600, 2, 5, 1, 4], Read(4, BytesOf<ushort>(1, 2, 3, 4, 5, 600)));
        Assert.Equal([3, 6, 2, 5, 1, 4], Read(9, [1, 2, 3, 0, 4, 5, 6, 0]));
        Assert.Equal([0.5f, -2], Read(2, BytesOf(0.5f, -2)));
        Assert.Equal([25, 1], Read(10, BytesOf(3f, 4, 0, 1)));
        Assert.Equal([-70000, 1], Read(12, BytesOf(-70000, 1)));
    }

    [Fact]
    public void AMosaicIsStitchedWithoutItsPyramid()
    {
        string path = Save("a.czi", Mosaic());
        Assert.Equal([1, 2, 0, 3, 5, 6, 0, 7, 8], ValuesOf(path));
        using ImageReader reader = ImageFiles.Open(path);
        Assert.Equal([5, 6, 7, 8], reader.Read(0, 0, new Region(0, 1, 1, new Shape(2, 2))).Pixels);
        Assert.Equal([3, 5], reader.Read(0, 0, new Region(0, 1, 0, new Shape(1, 2))).Pixels);
        Assert.Equal(1, reader.SeriesCount);
        Assert.Empty(reader.Warnings);
    }

    [Fact]
    public void MaskedPixelsHideNothing() => Assert.Equal([1, 2, 6, 3, 7, 8], ValuesOf(Save("a.czi", Masked())));

    [Theory]
    [InlineData("X0+2 Y0+2 S0", "X9+2 Y9+2 S1")]
    [InlineData("X0+2 Y0+2 H0", "X0+2 Y0+2 H1")]
    [InlineData("X0+2 Y0+2 M0", "X0+2 Y0+2 M1")]
    [InlineData("X0+2 Y0+2 M0", "X900+2 Y900+2 M1")]
    [InlineData("X0+2 Y0+2 C0", "X0+4/2 Y0+4/2 C1")]
    public void WhatCannotBeOneImageIsASeries(string first, string second)
    {
        string path = Save("a.czi", CziSample.File(new CziSample(second, [5, 6, 7, 8]), new CziSample(first, Four)));
        Assert.Equal([1, 2, 3, 4], ValuesOf(path));
        Assert.Equal([5, 6, 7, 8], ValuesOf(path, new() { Series = 2 }));
        AssertRefused("2 images", () => ValuesOf(path, new() { Series = 3 }));
    }

    [Fact]
    public void ASubsampledImageHasLargerPixels()
    {
        string path = Save("a.czi", CziSample.File(Xml, [], new CziSample("X0+2 Y0+8/2", Four)));
        Assert.Equal("0.5 x 0.8 x 0.1 um", DescriptionOf(path).Calibration!.ToString());
    }

    [Fact]
    public void ABlockMayHoldSeveralPlanes()
    {
        string path = Save("a.czi", CziSample.File(new CziSample("X0+2 Y0+1 T0+2 Z0+2", [0, 1, 4, 5, 2, 3, 6, 7])));
        Assert.Equal(Ramp(8), ValuesOf(path));
    }

    [Fact]
    public void MissingPlanesAndDamagedXmlAreToldOf()
    {
        string path = Save("a.czi", CziSample.File("<a>", [], new CziSample("X0+1 Y0+1 Z3", [1]), new CziSample("X0+1 Y0+1 Z5", [2])));
        Assert.Equal([1, 0, 2], ValuesOf(path));
        using ImageReader reader = ImageFiles.Open(path);
        Assert.Collection(reader.Warnings, first => Assert.Contains("XML", first), second => Assert.Contains("1 of its planes", second));
    }

    [Fact]
    public void OtherVariantsAreRefusedByName()
    {
        void Refuses(string naming, CziSample block) => AssertRefused(naming, () => DescriptionOf(Save("a.czi", CziSample.File(block))));
        Refuses("JPEG XR", new("X0+2 Y0+2", Four, Compression: 4));
        Refuses("multi-file", new("X0+2 Y0+2", Four) { Part = 1 });
        Refuses("order YX", new("Y0+2 X0+2", Four));
        Refuses("need 6", new("X0+3 Y0+2", Four));
        Refuses("fewer pixels", new("X0+9000 Y0+9000", Zstd(Four), Compression: 5));
    }

    [Fact]
    public void MutantsAreReadOrRefused()
    {
        foreach (byte[] file in new[] { Stack(), Mosaic(), Masked() })
        {
            (int read, int refused) = Mutants.AssertSurvived(file, bytes => ValuesOf(Save("a.czi", bytes)));
            Assert.True(read > 0 && refused > 0);
        }
    }

    private static byte[] Zstd(byte[] bytes)
    {
        using var compressor = new ZstdSharp.Compressor();
        return compressor.Wrap(bytes).ToArray();
    }

    private static byte[] Stack()
    {
        static CziSample Plane(int i) => new($"X7+2 Y-3+2 Z{i % 2} C{i / 2 % 2} T{i / 4} B0", [.. Four.Select(value => (byte)(4 * i + value - 1))]);
        int[] order = [5, 0, 7, 2, 1, 6, 3, 4];
        return CziSample.File(Xml, [10, 12.5], [.. order.Select(Plane)]);
    }

    private static byte[] Mosaic() => CziSample.File(
        new CziSample("X0+2 Y0+2 M1", [3, 1, 0, .. Zstd([5, 6, 7, 8])], Compression: 6),
        new CziSample("X-1+4/2 Y-1+4/2", Four, Compression: 4) { Pyramid = 2 },
        new CziSample("X-1+4/1 Y-1+4/1", [9]),
        new CziSample("X-1+2 Y-1+2 M0", Four));

    private static byte[] Masked()
    {
        byte[] identifier = new Guid("cbe3ea67-5bfc-492b-a16a-ece378031448").ToByteArray();
        byte[] mask = [.. identifier, .. BytesOf(18, 2, 2, 0, 1), 0b0100_0000, 0b1100_0000];
        return CziSample.File(new CziSample("X0+2 Y0+2 M0", Four), new CziSample("X1+2 Y0+2 M1", [5, 6, 7, 8]) { Attachment = mask });
    }
}
