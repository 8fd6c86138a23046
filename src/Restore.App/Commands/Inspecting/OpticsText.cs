using Restore.Formats;

namespace Restore.App.Commands.Inspecting;

/// <summary>Words what a file says of its microscope. Null where it says nothing.</summary>
internal static class OpticsText
{
    public static string? OfObjective(FileOptics optics) => Listed(
        optics.NumericalAperture is { } aperture ? $"NA {aperture:G4}" : null,
        optics.ImmersionIndex is { } index ? $"immersion index {index:G4}" : null);

    public static string? OfChannel(ChannelOptics channel) => Listed(
        channel.Modality is { } modality ? EnumNames.Of(modality) : null,
        channel.Emission is { } emission ? $"emission {emission:G4} nm" : null,
        channel.Excitation is { } excitation ? $"excitation {excitation:G4} nm" : null,
        channel.Pinhole is { } pinhole ? $"pinhole {pinhole:G3} Airy units" : null);

    private static string? Listed(params string?[] parts) => string.Join(", ", parts.OfType<string>()) is { Length: > 0 } text ? text : null;
}
