using System.CommandLine;
using Restore.App.Options;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;
using Restore.Formats;

namespace Restore.App.Commands.Inspecting;

internal static class InfoCommand
{
    public static Command Create()
    {
        var file = new Argument<string[]>("FILE") { Description = "The image to describe.", Arity = ArgumentArity.OneOrMore };
        var json = new Option<bool>("--json") { Description = "Print what the file says of itself as JSON, and measure nothing." };
        var command = new CliCommand("info", "Show an image's axes, type, range, voxel size, optics and estimated noise.")
        {
            Examples = ["restore info cells.tif", "restore info colours.npy --axes YXC", "restore info plate.czi --series 2 --json"],
            Arguments = { file },
            Options = { json },
        };
        var inputs = new InputOptions(command);
        command.Body = context =>
        {
            NamedInput source = inputs.Locate(context, context.Get(file));
            using ImageReader reader = source.Open();
            context.Warn(reader.Warnings);
            int series = source.Reading.Series ?? 1;
            if (context.Get(json))
            {
                context.Output.Write(InfoJson.Render(source.Path, reader, series));
                return ExitCode.Done;
            }

            foreach ((string label, string text) in Describe(reader, series, context.Cancellation))
            {
                context.Output.WriteLine($"{label,-10} {TerminalText.Printable(text)}");
            }

            return ExitCode.Done;
        };
        return command;
    }

    private static List<(string Label, string Text)> Describe(ImageReader reader, int series, CancellationToken cancellation)
    {
        ImageDescription image = reader.Description;
        List<(string, string)> lines =
        [
            ("format", reader.Format),
            ("axes", $"{image.Axes}, {string.Join(" x ", image.Lengths(image.Axes))}"),
            ("type", image.Complex?.ToString() ?? image.Encoding.ToString()),
            ("voxel", image.Calibration?.ToString() ?? "not given"),
        ];
        if (reader.SeriesCount > 1)
        {
            lines.Insert(1, ("series", $"{series} of {reader.SeriesCount}"));
        }

        if (image is { Times: > 1, Metadata.TimeStep: { } step })
        {
            lines.Add(("time step", $"{step:G6} s"));
        }

        FileOptics optics = image.Metadata.Optics ?? new();
        if (OpticsText.OfObjective(optics) is { } objective)
        {
            lines.Add(("objective", objective));
        }

        if (image.IsRgb || image.Metadata.Alpha is not null)
        {
            lines.Add(("colour", (image.IsRgb ? "RGB" : "grey") + (image.Metadata.Alpha is null ? "" : " with alpha")));
        }

        for (int channel = 0; channel < image.Channels; channel++)
        {
            string name = image.ChannelName(channel) is { } given ? $" ({given})" : "";
            string prefix = image.Channels > 1 || name != "" ? $"channel {channel + 1}{name}: " : "";
            if (OpticsText.OfChannel(optics.Of(channel)) is { } light)
            {
                lines.Add(("optics", prefix + light));
            }

            lines.Add(("range", prefix + ChannelStatistics.Measure(reader, channel, cancellation)));
            Recipe survey = Survey(reader, channel);
            lines.Add(("noise", prefix + survey.Noise));
            lines.AddRange(survey.Warnings.Select(warning => ("note", prefix + warning)));
        }

        if (image.Metadata.Provenance is { } provenance)
        {
            lines.Add(("made by", provenance));
        }

        return lines;
    }

    private static Recipe Survey(ImageReader reader, int channel)
    {
        ImageDescription image = reader.Description;
        var scene = new Scene(image.Shape, image.Times, (time, region) => new(reader.Read(time, channel, region)));
        return Tuner.Survey(scene, new() { Saturation = image.Saturation }).Recipe;
    }
}
