namespace Restore.Formats;

/// <summary>How a microscope formed a channel.</summary>
internal enum Modality
{
    Widefield,
    Confocal,
    SpinningDisk,
    LightSheet,
    Multiphoton,

    /// <summary>Bright field, phase contrast and the like, which no model of fluorescence fits.</summary>
    Transmitted,
}

/// <summary>What a file says of one channel's light. Whatever it does not say is null.</summary>
internal sealed record ChannelOptics
{
    public Modality? Modality { get; init; }

    /// <summary>In nm.</summary>
    public double? Emission { get; init; }

    /// <summary>In nm.</summary>
    public double? Excitation { get; init; }

    /// <summary>The pinhole's diameter in Airy units. Its physical size alone tells nothing without the scan head's magnification.</summary>
    public double? Pinhole { get; init; }
}

/// <summary>What a file says of the microscope. Whatever it does not say is null.</summary>
internal sealed record FileOptics
{
    public double? NumericalAperture { get; init; }

    /// <summary>The refractive index of the immersion medium.</summary>
    public double? ImmersionIndex { get; init; }

    /// <summary>Empty, or one for each channel.</summary>
    public IReadOnlyList<ChannelOptics> Channels { get; init; } = [];

    public ChannelOptics Of(int channel) => channel < Channels.Count ? Channels[channel] : new();

    /// <summary>The usual index of a medium that is given by name, or null for a name that does not tell.</summary>
    public static double? IndexOf(string? medium) => medium?.Trim().ToLowerInvariant() switch
    {
        "air" or "dry" => 1,
        "water" or "waterdipping" => 1.333,
        "silicone" or "silicone oil" => 1.406,
        "glycerol" or "glycerin" or "glyc" => 1.47,
        "oil" => 1.518,
        _ => null,
    };

    /// <summary>Files write 0 or -1 for what they do not know.</summary>
    public static double? Known(double? value) => value is > 0 and < double.PositiveInfinity ? value : null;
}
