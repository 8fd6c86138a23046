using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Tests;

public sealed class RoundTripTests : FileTest
{
    [Theory]
    [InlineData("a.tif")]
    [InlineData("a.ome.tif")]
    [InlineData("a.fits")]
    [InlineData("a.npy")]
    [InlineData("a.png")]
    public void PiecesWrittenInAnyOrderComeBack(string name)
    {
        var random = new Random(7);
        int most = name == "a.png" ? 1 : 3;
        for (int trial = 0; trial < 25; trial++)
        {
            bool rgb = random.Next(3) == 0;
            var image = new ImageDescription(new Shape(random.Next(most) + 1, random.Next(1, 12), random.Next(1, 400)))
            {
                Times = random.Next(most) + 1,
                Channels = rgb ? 3 : random.Next(most) + 1,
                IsRgb = rgb,
            };
            SampleType type = new[] { SampleType.UInt8, SampleType.UInt16, SampleType.Float32 }[random.Next(Math.Max(most, 2))];
            Volume[] volumes = [.. Enumerable.Range(0, image.Times * image.Channels)
                .Select(_ => new Volume(image.Shape, [.. Ramp((int)image.Shape.Count).Select(_ => (float)random.Next(type == SampleType.UInt8 ? 256 : 65536))]))];
            var tile = new Shape(random.Next(1, 9), random.Next(20, 200));
            (int Volume, Region Region)[] pieces =
                [.. volumes.SelectMany((_, i) => Chunks.OfTiles(Region.All(image.Shape), tile, (int)tile.Count).Select(region => (i, region)))];
            random.Shuffle(pieces);
            using (ImageWriter writer = ImageFiles.Create(PathOf(name), image, new WriteOptions(type)))
            {
                Array.ForEach(pieces, piece => writer.Write(piece.Volume / image.Channels, piece.Volume % image.Channels, piece.Region, volumes[piece.Volume].Crop(piece.Region)));
                writer.Commit();
            }

            using ImageReader reader = ImageFiles.Open(PathOf(name), new ReadOptions(name == "a.npy" ? image.Axes : null));
            Assert.Equal((image.Times, image.Channels, image.Shape, type), (reader.Description.Times, reader.Description.Channels, reader.Description.Shape, reader.Description.SampleType));
            Assert.All(pieces, piece => Assert.True(volumes[piece.Volume].Crop(piece.Region).Pixels
                .SequenceEqual(reader.Read(piece.Volume / image.Channels, piece.Volume % image.Channels, piece.Region).Pixels)));
        }
    }

    [Fact]
    public void MeaningSurvivesAChainOfFormats()
    {
        var image = new ImageDescription(new Shape(3, 2, 2)) { Times = 2, Channels = 2, Voxel = new(300, 130, 65), ChannelNames = ["<a & 'b'>", "Gr\u00fcn \"\u753b\""] };
        string path = Write("0.tif", image, Ramp(48));
        foreach (string name in new[] { "1.ome.tif", "2.fits", "3.tif" })
        {
            path = Convert(path, name);
            ImageDescription read = DescriptionOf(path);
            Assert.Equal(("TCZYX", image.Voxel), (read.Axes, read.Voxel));
            Assert.Equal(image.ChannelNames, read.ChannelNames);
            Assert.Equal(Ramp(48), ValuesOf(path));
        }
    }

    [Theory]
    [InlineData("|i1")]
    [InlineData("<u4")]
    [InlineData("<i4")]
    [InlineData("<u8")]
    [InlineData("<i8")]
    [InlineData("<f8")]
    public void ConversionChangesNoBit(string type)
    {
        byte[] data = new byte[35 * (type[2] - '0')];
        new Random(3).NextBytes(data);
        string back = Convert(Convert(Convert(Save("a.npy", Npy(type, "5, 7", data)), "b.fits"), "c.tif"), "d.npy");
        Assert.Equal(data, File.ReadAllBytes(back)[^data.Length..]);
    }

    [Fact]
    public void ConversionRefusesToChangeAValue()
    {
        AssertRefused("--type", () => Convert(Save("a.npy", Npy("<f4", "1, 1", BytesOf(0.5f))), "b.png"));
        AssertRefused("--type", () => Convert(Save("a.npy", Npy("<i8", "1, 1", BytesOf((1L << 53) + 1))), "b.ome.tif"));
        Assert.Equal(["a.npy"], FileNames());
    }
}
