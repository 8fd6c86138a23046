using System.Xml.Linq;

namespace Restore.Formats.Leica;

/// <summary>A channel of a LIF image.</summary>
/// <param name="Name">Empty if the file gives none.</param>
/// <param name="Optics">What the file says of its light.</param>
internal sealed record LifChannel(string Name, ChannelOptics Optics)
{
    /// <summary>Where it starts in its image's block.</summary>
    public long Offset { get; init; }

    /// <summary>The width of its detector's band, in nm.</summary>
    public double Bandwidth { get; init; }

    /// <summary>Whether an image's channels are tagged as red, green and blue, in any order.</summary>
    public static bool AreColours(LifImage image) => image.Channels.Select(Tag).Order().SequenceEqual([1, 2, 3]);

    /// <summary>Each detector's channel, once for every step of a sweep of wavelengths.</summary>
    public static LifChannel[] All(LifImage image, LifHardware hardware)
    {
        XElement[] stored = AreColours(image) ? [.. image.Channels.OrderBy(Tag)] : image.Channels;
        LifAxis emission = image.Axis(LifAxisKind.Emission), excitation = image.Axis(LifAxisKind.Excitation);
        return
        [
            .. stored.Zip(hardware.Channels(stored.Length), Described)
                .SelectMany(channel => channel.Sweep(excitation))
                .SelectMany(channel => channel.Sweep(emission)),
        ];
    }

    /// <summary>Without its library, as in Leica/FITC. Null if there is none.</summary>
    public static string? Dye(string? name) => string.IsNullOrWhiteSpace(name) ? null : name[(name.IndexOf('/') + 1)..].Trim();

    private static double Tag(XElement channel) => channel.Number("ChannelTag") ?? 0;

    private static LifChannel Described(XElement description, LifChannel detector)
    {
        XElement? dye = description.Elements("ChannelProperty").FirstOrDefault(property => (string?)property.Element("Key") == "DyeName");
        return detector with { Name = Dye((string?)dye?.Element("Value")) ?? detector.Name, Offset = LifAxis.Whole(description, "BytesInc") };
    }

    private IEnumerable<LifChannel> Sweep(LifAxis axis) => axis.Count == 1 ? [this] : Enumerable.Range(0, axis.Count).Select(step => At(axis, step));

    // A sweep of the emission lists the lower edges of its bands.
    private LifChannel At(LifAxis axis, int step)
    {
        double? wavelength = axis.Nanometres(step), middle = wavelength + Bandwidth / 2;
        return this with
        {
            Name = (wavelength is null ? $"{Name} {step + 1}" : $"{Name} {wavelength:0.#} nm").Trim(),
            Offset = Offset + step * axis.Stride,
            Optics = axis.Kind == LifAxisKind.Excitation
                ? Optics with { Excitation = wavelength }
                : Optics with { Emission = middle, Pinhole = Optics.Pinhole * (Optics.Emission / middle ?? 1) },
        };
    }
}
