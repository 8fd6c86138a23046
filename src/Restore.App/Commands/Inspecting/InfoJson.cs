using Restore.App.Reports;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Commands.Inspecting;

/// <summary>What a file says of itself, for programs. Every field is always there, and is null where the file is silent.</summary>
internal static class InfoJson
{
    // A report writes it as null.
    private const double Unknown = double.NaN;

    public static string Render(string path, ImageReader opened, int series) => JsonReport.Render([opened], (json, reader) =>
    {
        ImageDescription image = reader.Description;
        VoxelSize voxel = image.Voxel ?? default;
        json.Add("input", path).Add("format", reader.Format).Add("series", series).Add("seriesCount", reader.SeriesCount)
            .Add("axes", image.Axes).Add("shape", image.Lengths(image.Axes).Select(length => (double)length))
            .Add("type", image.SampleType.Name())
            .Add("voxel", [Size(voxel.Z), Size(voxel.Y), Size(voxel.X)])
            .Add("timeStep", image.Metadata.TimeStep ?? Unknown)
            .Add("channelNames", Enumerable.Range(0, image.Channels).Select(image.ChannelName))
            .Group("optics", group => AddOptics(group, image))
            .Add("warnings", reader.Warnings);
    });

    private static void AddOptics(JsonReport json, ImageDescription image)
    {
        FileOptics optics = image.Metadata.Optics ?? new();
        ChannelOptics[] channels = [.. Enumerable.Range(0, image.Channels).Select(optics.Of)];

        // A picture in transmitted light often goes with the channels that the microscope is named for.
        Modality? main = channels.Select(channel => channel.Modality).Where(modality => modality is not null)
            .OrderBy(modality => modality == Modality.Transmitted).FirstOrDefault();
        json.Add("na", optics.NumericalAperture ?? Unknown).Add("index", optics.ImmersionIndex ?? Unknown).Add("modality", NameOf(main))
            .Add("wavelength", channels.Select(channel => channel.Emission ?? Unknown))
            .Add("excitation", channels.Select(channel => channel.Excitation ?? Unknown))
            .Add("pinhole", channels.Select(channel => channel.Pinhole ?? Unknown))
            .Add("channelModality", channels.Select(channel => NameOf(channel.Modality)));
    }

    private static string? NameOf(Modality? modality) => modality is { } known ? EnumNames.Of(known) : null;

    // Rounding takes off what a change of unit adds in binary fractions.
    private static double Size(double nanometres) => nanometres > 0 ? double.Parse($"{nanometres:G12}") : Unknown;
}
