using System.Text.Json;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Tests;

public class OutputsElsewhereTests : OtherProgramTest
{
    private const string Quick = "--psf gaussian:1 --gain 1 --method richardson-lucy --iterations 2";

    private static readonly ImageDescription Hyperstack = new(new(4, 5, 6))
    {
        Times = 2,
        Channels = 3,
        Voxel = new(500, 250, 125),
        ChannelNames = ["DAPI", "GFP \"a\" <b>", "µ"],
        Metadata = new() { TimeStep = 2.5 },
    };

    private static readonly float[] Counts = Ramp(2 * 3 * 4 * 5 * 6);

    [SkippableTheory]
    [InlineData("float32")]
    [InlineData("uint16")]
    public void ImageJReadsAHyperstacksValuesAxesAndCalibration(string type)
    {
        Write("in.ome.tif", Hyperstack, Counts);
        Succeeds($"convert ./in.ome.tif -o ./out.tif --type {type}");
        JsonElement seen = InImageJ("out.tif");
        AssertNear([2, 3, 4, 5, 6], seen.GetProperty("shape"));
        AssertNear([2.5, 0.5, 0.25, 0.125], seen.GetProperty("steps"));
        Assert.True(seen.GetProperty("isInMicrometres").GetBoolean());
        AssertNear(Counts.Wide(), seen.GetProperty("values"));
    }

    [SkippableFact]
    public void ImageJAloneReadsTheValuesOfAnOmeTiff()
    {
        Write("out.ome.tif", new(Hyperstack.Shape) { Voxel = Hyperstack.Voxel }, Counts[..120]);
        AssertNear(Counts[..120].Wide(), InImageJ("out.ome.tif").GetProperty("values"));
    }

    [SkippableFact]
    public void ImageJOpensAColourResultAsPlanes()
    {
        Write("in.tif", new(new(8, 10)) { Channels = 3, IsRgb = true }, Ramp(240), SampleType.UInt8);
        Succeeds($"run ./in.tif -o ./out.tif --planes {Quick}");
        Succeeds($"run ./in.tif -o ./out.npy {Quick}");
        JsonElement seen = InImageJ("out.tif");
        AssertNear([1, 3, 1, 8, 10], seen.GetProperty("shape"));
        AssertNear(ValuesOf(PathOf("out.npy")).Wide(), seen.GetProperty("values"));
    }

    [SkippableFact]
    public void GdalReadsAResultsValuesPlaceAndGaps()
    {
        Write("plain.tif", new(new(20, 30)), Ramp(600), SampleType.UInt16);
        TranslateWithGdal("-a_srs EPSG:32633 -a_ullr 500000 4000200 500300 4000000 -a_nodata 7 plain.tif in.tif");
        Succeeds($"run ./in.tif -o ./out.tif {Quick}");
        Succeeds($"run ./in.tif -o ./out.npy {Quick}");
        JsonElement seen = InGdal("out.tif");
        AssertNear([1, 20, 30], seen.GetProperty("shape"));
        AssertNear([500000, 10, 0, 4000200, 0, -10], seen.GetProperty("transform"));
        Assert.Equal("32633", seen.GetProperty("epsg").GetString());
        Assert.Equal([7], Masked(seen));
        Assert.Equal(ValuesOf(PathOf("out.npy"))[8..].Wide(), Numbers(seen.GetProperty("values"))[8..]);
    }

    [SkippableFact]
    public void AGeoTiffsAlphaStillMasksInGdal()
    {
        float[] alpha = [.. Enumerable.Range(0, 600).Select(index => index % 100 == 3 ? 0f : 255)];
        Write("plain.tif", new(new(20, 30)) { Channels = 2 }, [.. Ramp(600).Select(value => 20 + value % 90), .. alpha], SampleType.UInt8);
        File.WriteAllText(PathOf("bands.vrt"), $"""<VRTDataset rasterXSize="30" rasterYSize="20">{Band(1, "Gray")}{Band(2, "Alpha")}</VRTDataset>""");
        TranslateWithGdal("-a_srs EPSG:32633 -a_ullr 500000 4000200 500300 4000000 -co ALPHA=YES bands.vrt in.tif");
        Succeeds($"run ./in.tif -o ./out.tif {Quick}");
        Assert.Equal([3, 103, 203, 303, 403, 503], Masked(InGdal("in.tif")));
        Assert.Equal([3, 103, 203, 303, 403, 503], Masked(InGdal("out.tif")));
    }

    [SkippableFact]
    public void ZarrReadsAHyperstacksValuesAxesAndCalibration()
    {
        Write("in.ome.tif", Hyperstack, Counts);
        Succeeds("convert ./in.ome.tif -o ./out.ome.zarr");
        JsonElement seen = InZarr("out.ome.zarr");
        Assert.Equal("0.4", seen.GetProperty("version").GetString());
        Assert.Equal("tczyx", seen.GetProperty("axes").GetString());
        Assert.Equal(["second", null, "micrometer", "micrometer", "micrometer"], Texts(seen.GetProperty("units")));
        Assert.Equal(Hyperstack.ChannelNames, Texts(seen.GetProperty("channels")));
        AssertNear([2, 3, 4, 5, 6], seen.GetProperty("shape"));
        AssertNear([2.5, 1, 0.5, 0.25, 0.125], seen.GetProperty("steps")[0]);
        AssertNear(Counts.Wide(), seen.GetProperty("values"));
    }

    [SkippableFact]
    public void ZarrReadsAResultThatShardsWroteAndItsPyramid()
    {
        Shape shape = new(600, 1100);
        Write("in.npy", new(shape), [.. Enumerable.Range(0, (int)shape.Count).Select(index => 100f + index % 37)]);
        foreach (string output in (string[])["out.ome.zarr", "out.npy"])
        {
            Succeeds($"run ./in.npy -o ./{output} {Quick} --shard 1/2");
            Succeeds($"run ./in.npy -o ./{output} {Quick} --shard 2/2");
        }

        JsonElement seen = InZarr("out.ome.zarr");
        float[] expected = ValuesOf(PathOf("out.npy"));
        double[] means = Numbers(seen.GetProperty("means"));
        AssertNear(expected.Wide(), seen.GetProperty("values"));
        Assert.InRange(means.Length, 2, 10);
        Assert.All(means, mean => Assert.Equal(expected.Average(), mean, 0.1));
    }

    private static string Band(int number, string role) =>
        $"""<VRTRasterBand dataType="Byte" band="{number}"><ColorInterp>{role}</ColorInterp><SimpleSource>"""
        + $"<SourceFilename>GTIFF_DIR:{number}:plain.tif</SourceFilename><SourceBand>1</SourceBand></SimpleSource></VRTRasterBand>";

    private static IEnumerable<string?> Texts(JsonElement array) => array.EnumerateArray().Select(text => text.GetString());

    private static IEnumerable<int> Masked(JsonElement seen) =>
        seen.GetProperty("isValid").EnumerateArray().Index().Where(pixel => !pixel.Item.GetBoolean()).Select(pixel => pixel.Index);
}
