using System.Text.Json;
using System.Text.Json.Nodes;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr;

/// <summary>Writes what describes an image of OME-Zarr 0.4. It always has the five axes, which every viewer takes.</summary>
internal sealed class OmeZarrMetadata(ImageDescription image, SampleType type, Shape[] levels, string provenance)
{
    private const string Version = "0.4", Micrometre = "micrometer";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };
    private static readonly string[] Rgb = ["FF0000", "00FF00", "0000FF"];
    private static readonly string[] Tints = ["00FF00", "FF00FF", "00FFFF", "FFFF00", "FF0000", "0000FF"];

    private readonly Calibration? voxel = image.Voxel is { } size ? Calibration.From(size) : null;

    public IEnumerable<(string Key, string Text)> Files(ChannelRanges ranges)
    {
        for (int level = 0; level < levels.Length; level++)
        {
            yield return ($"{level}/{ZarrStore.Array}", Text(ArrayOf(levels[level])));
        }

        string group = Text(new() { ["zarr_format"] = 2 });
        yield return (ZarrStore.Group, group);
        yield return (ZarrStore.Attributes, Text(Attributes(ranges)));
        yield return (ZarrStore.Join(ZarrSeries.OmeGroup, ZarrStore.Group), group);
        yield return (StoreXml.Key, StoreXml.Describe(image, type, provenance));
    }

    private static string Text(JsonObject json) => json.ToJsonString(Indented) + "\n";

    private static JsonArray List(params IEnumerable<JsonNode> items) => new([.. items]);

    private static JsonObject Axis(string name, string kind, string? unit = null)
    {
        var axis = new JsonObject { ["name"] = name, ["type"] = kind };
        if (unit is not null)
        {
            axis["unit"] = unit;
        }

        return axis;
    }

    private JsonObject ArrayOf(Shape level) => new()
    {
        ["zarr_format"] = 2,
        ["shape"] = List(image.Times, image.Channels, level.Depth, level.Height, level.Width),
        ["chunks"] = List(1, 1, 1, Pyramid.ChunkOf(level).Height, Pyramid.ChunkOf(level).Width),
        ["dtype"] = $"{(type.Size() == 1 ? '|' : '<')}{type.Kind()}{type.Size()}",
        ["compressor"] = new JsonObject
        {
            ["id"] = "blosc",
            ["cname"] = "zstd",
            ["clevel"] = ZarrWriter.CompressionLevel,
            ["shuffle"] = 1,
            ["blocksize"] = 0,
        },
        ["fill_value"] = 0,
        ["filters"] = null,
        ["order"] = "C",
        ["dimension_separator"] = "/",
    };

    private JsonObject Attributes(ChannelRanges ranges) => new()
    {
        ["multiscales"] = List(new JsonObject
        {
            ["version"] = Version,
            ["name"] = "image",
            ["type"] = "mean",
            ["axes"] = List(
                Axis("t", "time", image.Metadata.TimeStep is null ? null : "second"),
                Axis("c", "channel"),
                Axis("z", "space", voxel?.Z is null ? null : Micrometre),
                Axis("y", "space", voxel is null ? null : Micrometre),
                Axis("x", "space", voxel is null ? null : Micrometre)),
            ["datasets"] = List(Enumerable.Range(0, levels.Length).Select(Dataset)),
        }),
        ["omero"] = new JsonObject
        {
            ["version"] = Version,
            ["channels"] = List(Enumerable.Range(0, image.Channels).Select(channel => Channel(channel, ranges))),
            ["rdefs"] = new JsonObject
            {
                ["defaultT"] = 0,
                ["defaultZ"] = image.Shape.Depth / 2,
                ["model"] = image.Channels > 1 ? "color" : "greyscale",
            },
        },
        [ZarrReader.ProvenanceKey] = new JsonObject { ["provenance"] = provenance },
    };

    // The centre of a mean lies between those of its pixels.
    private JsonObject Dataset(int level)
    {
        double factor = 1 << level, shift = (factor - 1) / 2;
        double y = voxel?.Y ?? 1, x = voxel?.X ?? 1;
        return new()
        {
            ["path"] = $"{level}",
            ["coordinateTransformations"] = List(
                new JsonObject { ["type"] = "scale", ["scale"] = List(image.Metadata.TimeStep ?? 1, 1, voxel?.Z ?? 1, y * factor, x * factor) },
                new JsonObject { ["type"] = "translation", ["translation"] = List(0, 0, 0, y * shift, x * shift) }),
        };
    }

    private JsonObject Channel(int channel, ChannelRanges ranges)
    {
        (double least, double greatest) = ranges.Of(channel);
        string[] colours = image.IsRgb ? Rgb : Tints;
        return new()
        {
            ["label"] = image.ChannelName(channel) ?? "",
            ["active"] = true,
            ["color"] = image.Channels == 1 ? "FFFFFF" : colours[channel % colours.Length],
            ["window"] = new JsonObject { ["min"] = least, ["max"] = greatest, ["start"] = least, ["end"] = greatest },
        };
    }
}
