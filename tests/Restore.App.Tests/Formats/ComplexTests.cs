using BitMiracle.LibTiff.Classic;
using Restore.Formats;
using Restore.Formats.Samples;
using Tag = BitMiracle.LibTiff.Classic.TiffTag;

namespace Restore.App.Tests;

public sealed class ComplexTests : FileTest
{
    private const int Height = 20, Width = 35;

    private static readonly short[] Parts = [.. Enumerable.Range(0, 2 * Height * Width).Select(i => (short)(i * 7919 % 4001 - 2000))];
    private static readonly float[] Intensities = [.. Parts.Chunk(2).Select(pair => (float)(pair[0] * pair[0] + pair[1] * pair[1]))];

    [Theory]
    [InlineData("<c8")]
    [InlineData(">c8")]
    [InlineData("<c16")]
    [InlineData(">c16")]
    public void NumpyPairsAreReadAsIntensities(string type)
    {
        byte[] Stored(short part) => type.EndsWith('8') ? BytesOf<float>(part) : BytesOf<double>(part);
        byte[] data = [.. Parts.SelectMany(part => type[0] == '>' ? Enumerable.Reverse(Stored(part)) : Stored(part))];
        Assert.Equal(Intensities, ValuesOf(Save("a.npy", Npy(type, $"{Height}, {Width}", data))));
        float[] turned = ValuesOf(Save("b.npy", Npy(type, $"{Width}, {Height}", data, fortran: true)));
        Assert.Equal(Intensities, Enumerable.Range(0, turned.Length).Select(i => turned[i % Width * Height + i / Width]));
    }

    [Theory]
    [InlineData(SampleFormat.COMPLEXINT, 32, "w", Compression.NONE, false)]
    [InlineData(SampleFormat.COMPLEXINT, 32, "wb", Compression.LZW, true)]
    [InlineData(SampleFormat.COMPLEXINT, 64, "w", Compression.ADOBE_DEFLATE, false)]
    [InlineData(SampleFormat.COMPLEXIEEEFP, 64, "w", Compression.NONE, true)]
    [InlineData(SampleFormat.COMPLEXIEEEFP, 128, "w", Compression.LZW, true)]
    public void TiffPairsAreReadAsIntensitiesByRegion(SampleFormat format, int bits, string mode, Compression compression, bool tiled)
    {
        byte[] data = (format, bits) switch
        {
            (SampleFormat.COMPLEXINT, 32) => BytesOf(Parts),
            (SampleFormat.COMPLEXINT, _) => BytesOf([.. Parts.Select(part => (int)part)]),
            (_, 64) => BytesOf([.. Parts.Select(part => (float)part)]),
            _ => BytesOf([.. Parts.Select(part => (double)part)]),
        };
        var sample = new TiffSample(Height, Width, bits)
        {
            Mode = mode,
            Compression = compression,
            Tiled = tiled,
            Tags = tiff => tiff.SetField(Tag.SAMPLEFORMAT, format),
        };
        using ImageReader reader = ImageFiles.Open(sample.Save(PathOf("a.tif"), data));
        var region = new Region(0, 3, 9, new(15, 24));
        Assert.Equal(new Volume(new(Height, Width), Intensities).Crop(region).Pixels, reader.Read(0, 0, region).Pixels);
        Assert.Null(reader.Description.Saturation);
    }

    [Fact]
    public void OnlyAPairOfMarksHasNoData()
    {
        byte[] intensities = new byte[3 * sizeof(double)];
        new ComplexSamples(SampleType.Int16) { NoData = 0 }.ToIntensities(BytesOf<short>(0, 0, 0, 3, 4, 0), intensities);
        Assert.Equal([double.NaN, 9, 16], intensities.Chunk(sizeof(double)).Select(bytes => BitConverter.ToDouble(bytes)));
    }
}
