using System.Buffers.Binary;
using K4os.Compression.LZ4;
using PureHDF;
using PureHDF.Filters;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class ImarisTests : FileTest
{
    private const int Depth = 3, Height = 7, Width = 9, Padded = 12;

    [Theory]
    [InlineData("contiguous")]
    [InlineData("chunked")]
    [InlineData("gzip")]
    [InlineData("lz4")]
    public void PaddedVolumesAreReadWholeAndByRegion(string storage)
    {
        string path = Save("a.ims", Bytes(Sample(storage)));
        Assert.Equal(Ramp(4 * Depth * Height * Width), ValuesOf(path));
        using ImageReader reader = ImageFiles.Open(path);
        int first = ((2 * Depth + 1) * Height + 6) * Width + 5;
        const int Plane = Height * Width;
        Assert.Equal([first, first + 1, first + Plane, first + Plane + 1], reader.Read(1, 0, new Region(1, 6, 5, new Shape(2, 1, 2))).Pixels);
    }

    [Fact]
    public void ExtentsNamesTimesAndOpticsAreRead()
    {
        ImageDescription image = DescriptionOf(Save("a.ims", Bytes(Sample("gzip"))));
        Assert.Equal(("TCZYX", new VoxelSize(500, 200, 100), 2.5), (image.Axes, image.Voxel, image.Metadata.TimeStep));
        Assert.Equal(["DAPI", ""], image.ChannelNames);
        FileOptics optics = image.Metadata.Optics!;
        Assert.Equal((1.4, 1.518), (optics.NumericalAperture, optics.ImmersionIndex));
        Assert.Equal(new ChannelOptics { Modality = Modality.SpinningDisk, Emission = 450, Excitation = 405 }, optics.Of(0));
    }

    [Fact]
    public void AxesCanTakeTimePointsForSlices()
    {
        using ImageReader reader = ImageFiles.Open(Save("a.ims", Bytes(Sample("gzip"))), new("ZCTYX"));
        Assert.Equal([(Depth + 2) * Height * Width, (3 * Depth + 2) * Height * Width], reader.Read(2, 1, new Region(0, 0, 0, new Shape(2, 1, 1))).Pixels);
    }

    [Fact]
    public void ASecondDataSetIsASeries()
    {
        H5File file = Sample("gzip");
        file["DataSet1"] = Levels("chunked", times: 1);
        Assert.Equal(Ramp(2 * Depth * Height * Width), ValuesOf(Save("a.ims", Bytes(file)), new() { Series = 2 }));
    }

    [Fact]
    public void OtherHdf5FilesLinksAndCutFilesAreRefused()
    {
        AssertRefused("not an Imaris image", () => ValuesOf(Save("a.h5", Bytes(new H5File { ["data"] = Ramp(4) }))));
        AssertRefused("links", () => ValuesOf(Save("loop.ims", Bytes(new H5File { ["DataSet"] = new H5SoftLink("/DataSet") }))));
        AssertRefused("truncated", () => ValuesOf(Save("cut.ims", Bytes(Sample("gzip"))[..^10])));
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("lz4")]
    public void ADamagedFileEndsInAResultOrACleanError(string storage) =>
        Assert.True(Mutants.AssertSurvived(Bytes(Sample(storage, times: 1)), bytes => ValuesOf(Save("mutant", bytes))).Refused > 50);

    private static H5File Sample(string storage, int times = 2) => new()
    {
        ["DataSet"] = Levels(storage, times),
        ["DataSetInfo"] = new H5Group
        {
            ["Image"] = Texts("ExtMin0=100;ExtMax0=1000;ExtMin1=-700;ExtMax1=700;ExtMin2=0;ExtMax2=1500;Unit=nm;NumericalAperture=1.4;MicroscopeMode=SpinningDiskConfocal"),
            ["Channel 0"] = Texts("Name=DAPI;LSMEmissionWavelength=430-470;LSMExcitationWavelength=405 nm;RefractionIndexImmersion=1.518"),
            ["Channel 1"] = Texts("Name=(name not specified)"),
            ["TimeInfo"] = Texts("TimePoint1=2020-01-01 23:59:59.000;TimePoint2=2020-01-02 00:00:01.500"),
        },
    };

    private static H5Group Levels(string storage, int times)
    {
        var level = new H5Group();
        for (int time = 0; time < times; time++)
        {
            level[$"TimePoint {time}"] = new H5Group { ["Channel 0"] = Channel(storage, 2 * time), ["Channel 1"] = Channel(storage, 2 * time + 1) };
        }

        return new H5Group { ["ResolutionLevel 0"] = level };
    }

    private static H5Group Channel(string storage, int volume)
    {
        var counts = new ushort[Depth + 1, Padded, Padded];
        for (int i = 0; i < Depth * Height * Width; i++)
        {
            counts[i / Width / Height, i / Width % Height, i % Width] = (ushort)(volume * Depth * Height * Width + i);
        }

        H5Filter.Register(new Lz4Writer());
        List<H5Filter>? filters = storage switch { "gzip" => [ShuffleFilter.Id, DeflateFilter.Id], "lz4" => [ShuffleFilter.Id, Lz4Writer.Id], _ => null };
        H5Group group = Texts($"ImageSizeX={Width};ImageSizeY={Height};ImageSizeZ={Depth}");
        group["Data"] = new H5Dataset(counts, chunks: storage == "contiguous" ? null : [2, 6, 6], datasetCreation: new(Filters: filters));
        return group;
    }

    private static H5Group Texts(string pairs) => new()
    {
        Attributes = pairs.Split(';').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], object (pair) => pair[1].Select(letter => $"{letter}").ToArray()),
    };

    private static byte[] Bytes(H5File file)
    {
        using var stream = new MemoryStream();
        file.Write(stream, new H5WriteOptions(DefaultStringLength: 1, PreferCompactDatasetLayout: false));
        byte[] bytes = stream.ToArray();

        // The filter is written under a number of its own, so that it does not displace the one under test.
        byte[] standIn = BytesOf(Lz4Writer.Id, (ushort)Lz4Writer.Label.Length);
        for (int at; (at = bytes.AsSpan().IndexOf(standIn)) >= 0;)
        {
            BytesOf<ushort>(32004).CopyTo(bytes, at);
        }

        return bytes;
    }

    private sealed class Lz4Writer : IH5Filter
    {
        public const ushort Id = 0xEBA7;
        public const string Label = "lz4";

        private const int BlockBytes = 100;

        public ushort FilterId => Id;

        public string Name => Label;

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [BlockBytes];

        public Memory<byte> Filter(FilterInfo info)
        {
            static byte[] Word(int value) => BytesOf(BinaryPrimitives.ReverseEndianness(value));
            List<byte> chunk = [.. Word(0), .. Word(info.Buffer.Length), .. Word(BlockBytes)];
            foreach (byte[] block in info.Buffer.ToArray().Chunk(BlockBytes))
            {
                byte[] room = new byte[LZ4Codec.MaximumOutputSize(block.Length)];
                int length = LZ4Codec.Encode(block, room);
                byte[] packed = length < block.Length ? room[..length] : block;
                chunk.AddRange([.. Word(packed.Length), .. packed]);
            }

            return chunk.ToArray();
        }
    }
}
