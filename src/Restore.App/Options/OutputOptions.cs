using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Options;

/// <summary>-o, --type, --planes and --force, for every command that writes an image.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> type = new("--type")
    {
        Description = "The type of the output's pixels. Values are rounded and clipped to it, never rescaled.",
        HelpName = "float32|uint16|uint8",
    };

    private readonly Option<bool> planes = new("--planes")
    {
        Description = "Write a colour TIFF as an ImageJ hyperstack of three channels. ImageJ opens floats in no other way.",
    };

    public OutputOptions(Command command, bool required = true, string? description = null)
    {
        Path = new("--output", "-o") { Description = description ?? $"The file to write: {OutputFormat.Choices}.", Required = required };
        Path.CustomParser = result => ImageNames.AsFile(result.Tokens[^1].Value);
        command.Options.Add(Path);
        command.Options.Add(type);
        command.Options.Add(planes);
        command.Options.Add(Force);
    }

    public Option<string> Path { get; }

    public Option<bool> Force { get; } = CreateForce();

    /// <summary>--force alone, for a command that writes no image.</summary>
    public static Option<bool> CreateForce() =>
        new("--force") { Description = "Replace an output that exists. An input is never replaced." };

    public WriteOptions Read(CommandContext context) => new(context.Get(type) switch
    {
        null => null,
        "float32" => SampleType.Float32,
        "uint16" => SampleType.UInt16,
        "uint8" => SampleType.UInt8,
        var other => throw new InvalidInputException($"--type {other} is not known. Use float32, uint16 or uint8."),
    })
    { Planes = context.Get(planes) };
}
