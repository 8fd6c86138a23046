using System.IO.Compression;
using System.Text;
using K4os.Compression.LZ4;
using Restore.Formats;
using Restore.Formats.Zarr.Codecs;

namespace Restore.App.Tests;

public sealed class ZarrTests : FileTest
{
    private const string Sharded = """
        {"zarr_format":3,"node_type":"array","shape":[2,4],"data_type":"uint16","fill_value":9,"chunk_key_encoding":{"name":"default"},
        "chunk_grid":{"name":"regular","configuration":{"chunk_shape":[2,4]}},"codecs":[{"name":"sharding_indexed","configuration":{
        "chunk_shape":[2,2],"index_codecs":[{"name":"bytes"},{"name":"crc32c"}],
        "codecs":[{"name":"transpose","configuration":{"order":[1,0]}},{"name":"bytes","configuration":{"endian":"big"}}]}}]}
        """;

    private const string Image = """
        {"multiscales":[{"axes":[{"name":"t","type":"time","unit":"millisecond"},{"name":"y","unit":"nanometer"},{"name":"x","unit":"nanometer"}],
        "datasets":[{"path":"0","coordinateTransformations":[{"type":"scale","scale":[250,40,50]}]}],
        "coordinateTransformations":[{"type":"scale","scale":[1,2,2]}]}],"omero":{"channels":[{"label":"GFP","window":{"min":NaN}}]}}
        """;

    public static TheoryData<string> Codecs { get; } = ["gzip", "zlib", "zstd", "lz4", "blosc"];

    private string Store => PathOf("a.zarr");

    [Theory]
    [MemberData(nameof(Codecs))]
    public void EveryCompressionIsReadAndSurvivesDamage(string codec)
    {
        byte[] plain = [.. Enumerable.Range(0, 512).Select(i => (byte)(i % 23))];
        Put(".zarray", Header("16,32", "16,32", $$"""{"id":"{{codec}}"}"""));
        Put("0.0", Packed(codec, plain));
        Assert.Equal(plain.Select(value => (float)value), ValuesOf(Store));
        AssertSurvives("0.0");
    }

    [Fact]
    public void ColumnMajorChunksAreCutAtTheEdgeAndMissingOnesAreFilled()
    {
        Put(".zarray", Header("3,3", "2,2").Replace("\"C\"", "\"F\""));
        Put("0/0", [1, 2, 3, 4]);
        Put("1/1", [5, 0, 0, 0]);
        Assert.Equal([1f, 3, 7, 2, 4, 7, 7, 7, 5], ValuesOf(Store));
    }

    [Fact]
    public void AShardIsReadThroughItsCheckedIndex()
    {
        Assert.Equal(0xE3069283, ChunkEncoding.Crc32C("123456789"u8));
        byte[] index = BytesOf(-1L, -1L, 0L, 8L);
        Put("zarr.json", Sharded);
        Put("c/0/0", [0, 1, 0, 2, 0, 3, 1, 0, .. index, .. BytesOf(ChunkEncoding.Crc32C(index))]);
        Assert.Equal([9f, 9, 1, 3, 9, 9, 2, 256], ValuesOf(Store));
        AssertSurvives("zarr.json");
        Put("c/0/0", [.. new byte[8], .. index, 0, 0, 0, 0]);
        AssertRefused("checksum", () => ValuesOf(Store));
    }

    [Fact]
    public void BloscLzAndShuffledBitsAreUndone()
    {
        // Literal bytes 1, 255 and 0, and then the last of them 13 times more: a row of eight elements for each of 16 bits.
        byte[] stream = [2, 1, 255, 0, 0xE0, 4, 0];
        Put(".zarray", Header("2,4", "2,4", """{"id":"blosc"}""").Replace("|u1", "<u2"));
        Put("0.0", [2, 1, 4, 2, .. BytesOf(16, 16, 31, 20, stream.Length), .. stream]);
        Assert.Equal([3f, 2, 2, 2, 2, 2, 2, 2], ValuesOf(Store));
        AssertSurvives("0.0");
    }

    [Fact]
    public void APlatesFieldsAreSeriesWithAxesScaleAndNames()
    {
        Put(".zattrs", """{"plate":{"wells":[{"path":"B/1"},{"path":"A/1"}]}}""");
        foreach (string well in new[] { "A", "B" })
        {
            Put($"{well}/1/.zattrs", """{"well":{"images":[{"path":"0"}]}}""");
            Put($"{well}/1/0/.zattrs", Image);
            Put($"{well}/1/0/0/.zarray", Header("2,1,2", "2,1,2"));
            Put($"{well}/1/0/0/0.0.0", [(byte)well[0], 1, 2, 3]);
        }

        Assert.Equal([65f, 1, 2, 3], ValuesOf(Store, new() { Series = 2 }));
        ImageDescription image = DescriptionOf(Store);
        Assert.Equal("TYX", image.Axes);
        Assert.Equal(0.25, image.Metadata.TimeStep!.Value, 9);
        Assert.Equal(100, image.Voxel!.Value.X, 6);
        Assert.Equal("GFP", image.ChannelName(0));
        AssertRefused("no --series 3", () => ValuesOf(Store, new() { Series = 3 }));
        AssertSurvives("B/1/0/.zattrs");
    }

    [Fact]
    public void NothingOutsideTheStoreIsReadAndUnknownCodecsAreNamed()
    {
        Put(".zattrs", Image.Replace("\"path\":\"0\"", "\"path\":\"../b\""));
        AssertRefused("outside its own folder", () => ValuesOf(Store));
        Put(".zarray", Header("2,2", "2,2", """{"id":"jpegxl"}"""));
        AssertRefused("jpegxl", () => ValuesOf(Store));
        if (!OperatingSystem.IsWindows())
        {
            Put(".zarray", Header("2,2", "2,2"));
            File.CreateSymbolicLink(Path.Combine(Store, "0.0"), Save("other", [1, 2, 3, 4]));
            AssertRefused("outside its own folder", () => ValuesOf(Store));
            File.Delete(Path.Combine(Store, "0.0"));
            File.CreateSymbolicLink(Path.Combine(Store, "0.0"), "0.0/0.0");
            AssertRefused("is a link", () => ValuesOf(Store));
        }
    }

    [Fact]
    public void RegionsInAnyOrderMakeAPyramidThatKeepsTheOptics()
    {
        const int Height = 520, Width = 601;
        var optics = new FileOptics { NumericalAperture = 1.4, Channels = [new() { Emission = 520 }] };
        var image = new ImageDescription(new(Height, Width)) { Voxel = new(0, 80, 80), Metadata = new() { Optics = optics } };
        string path = PathOf("out.ome.zarr");
        using (ImageWriter writer = ImageFiles.Create(path, image))
        {
            foreach (int x in Enumerable.Range(0, 7).Select(strip => strip * 3 % 7 * 100))
            {
                var size = new Shape(Height, Math.Min(100, Width - x));
                float[] values = [.. Enumerable.Range(0, (int)size.Count).Select(i => (float)(i / size.Width * Width + x + i % size.Width))];
                writer.Write(0, 0, new Region(0, 0, x, size), new Volume(size, values));
            }

            Assert.False(Path.Exists(path));
            writer.Commit();
        }

        Assert.Equal(path, Assert.Single(Directory.GetFileSystemEntries(Folder)));
        Assert.True(Ramp(Height * Width).AsSpan().SequenceEqual(ValuesOf(path)));
        Assert.Equal(1.5f * Width + 5.5f, ValuesOf(Path.Combine(path, "2"))[1]);
        ImageDescription read = DescriptionOf(path);
        Assert.Equal(80, read.Voxel!.Value.Y, 6);
        Assert.Equal(1.4, read.Metadata.Optics!.NumericalAperture);
        Assert.Equal(520, read.Metadata.Optics.Of(0).Emission);
    }

    private static string Header(string shape, string chunks, string compressor = "null") =>
        $$"""{"zarr_format":2,"shape":[{{shape}}],"chunks":[{{chunks}}],"dtype":"|u1","order":"C","fill_value":7,"compressor":{{compressor}}}""";

    private static byte[] Packed(string codec, byte[] plain)
    {
        byte[] lz4 = new byte[LZ4Codec.MaximumOutputSize(plain.Length)];
        lz4 = lz4[..LZ4Codec.Encode(plain.AsSpan(), lz4.AsSpan())];
        using var zstd = new ZstdSharp.Compressor();
        using var packed = new MemoryStream();
        using (Stream deflate = codec == "gzip" ? new GZipStream(packed, CompressionLevel.Optimal) : new ZLibStream(packed, CompressionLevel.Optimal))
        {
            deflate.Write(plain);
        }

        return codec switch
        {
            "zstd" => zstd.Wrap(plain).ToArray(),
            "lz4" => [.. BytesOf(plain.Length), .. lz4],
            "blosc" => [2, 1, 0x21, 1, .. BytesOf(plain.Length, plain.Length, 24 + lz4.Length, 20, lz4.Length), .. lz4],
            _ => packed.ToArray(),
        };
    }

    private void AssertSurvives(string key)
    {
        byte[] original = File.ReadAllBytes(Path.Combine(Store, key));
        (_, int refused) = Mutants.AssertSurvived(original, bytes =>
        {
            Put(key, bytes);
            ValuesOf(Store);
        });
        Assert.True(refused > 0);
        Put(key, original);
    }

    private void Put(string key, string text) => Put(key, Encoding.UTF8.GetBytes(text));

    private void Put(string key, byte[] content)
    {
        string path = Path.Combine(Store, key);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, content);
    }
}
