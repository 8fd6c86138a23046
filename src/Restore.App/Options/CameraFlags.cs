using System.CommandLine;
using Restore.App.Terminal;

namespace Restore.App.Options;

/// <summary>What is known of the camera's faults. Whatever these leave open is looked for.</summary>
internal sealed class CameraFlags : Flags
{
    public const string None = "none", Border = "border";

    private readonly Option<string> saturation, noData, hotPixels, stripes, bleaching;

    public CameraFlags(Command command) : base(command)
    {
        saturation = Text("--saturation", "V|none",
            "Pixels at this value only say \"at least this bright\". Default: the top of the integer type, or where pixels pile up.");
        noData = Text("--no-data", "V|border|none",
            "Pixels with this value have no data, and come out as NaN. Default: a constant border is left out, and stays as it is.");
        hotPixels = Text("--hot-pixels", "none|certain|likely",
            "Which single bright pixels are left out. Default: auto, those that cannot be real spots.");
        stripes = Text("--stripes", "none|rows|columns|both", "Which lines of the sensor have offsets to subtract. Default: auto.");
        bleaching = Text("--bleaching", "W|none",
            "The weight of the last frame of a series that fades; --weight is then the first's. Default: auto, with the weight.");
    }

    /// <summary>
    /// These options as a user would give them, each with its value or null. The saturation level is not among them.
    /// </summary>
    public static (string Name, object? Value)[] Spelt(RestoreOptions options) =>
    [
        ("no-data", options.HasPadding == true ? Border : null),
        ("hot-pixels", options.HotPixels is { } hotPixels ? EnumNames.Of(hotPixels) : null),
        ("stripes", options.Stripes is { } stripes ? EnumNames.Of(stripes) : null),
        ("bleaching", options.SeeksBleaching ? options.LastWeight : None),
    ];

    public static RestoreOptions WithBleaching(RestoreOptions options, string? word) => word switch
    {
        null or "auto" => options,
        None => options with { SeeksBleaching = false },
        _ => options with { LastWeight = Number(word, "--bleaching") },
    };

    public RestoreOptions AddedTo(RestoreOptions options, CommandContext context)
    {
        double? level = context.Get(saturation) switch
        {
            null or "auto" => null,
            None => double.PositiveInfinity,
            _ => Number(context, saturation),
        };
        return WithBleaching(options, context.Get(bleaching)) with
        {
            Saturation = level,
            FindsPileUp = level is null,
            HasPadding = context.Get(noData) is null or "auto" ? null : context.Get(noData) == Border,
            HotPixels = Choice<HotPixelRemoval>(context, hotPixels),
            Stripes = Choice<StripeRemoval>(context, stripes),
        };
    }

    public double? NoData(CommandContext context) => context.Get(noData) is "auto" or None or Border ? null : Number(context, noData);
}
