using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>Gives a microscope's PSF the keys that were left out of it, from what the image's file says of each channel.</summary>
internal sealed class OpticsFromFile
{
    // In Airy units. Beyond this a pinhole hardly sections, so a file that gives more may mean a detector array.
    private const double WidestLikelyPinhole = 3;

    private readonly ImageDescription image;
    private readonly FileOptics optics;
    private readonly bool isShared;

    private OpticsFromFile(IReadOnlyList<string> asked, ImageDescription image, FileOptics optics)
    {
        this.image = image;
        this.optics = optics;
        isShared = asked.Count < image.Channels;
        for (int channel = 0; channel < image.Channels; channel++)
        {
            Sources.Add(Completed(asked[isShared ? 0 : channel], channel));
        }
    }

    /// <summary>One for each channel, with every key written out.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>What was taken from the file, for those channels that took something.</summary>
    public Dictionary<int, string> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Null if no source is a microscope's, or if they cannot be told to channels.</summary>
    public static OpticsFromFile? For(PsfRequest request, ImageDescription? image)
    {
        string[] asked = [.. request.Sources];
        if (image is null || !asked.Any(source => request.PathOf(source) is null && OpticalSpec.Parse(source) is not null))
        {
            return null;
        }

        int channels = image.Channels;
        FileOptics optics = (request.ReadsOptics ? image.Metadata.Optics : null) ?? new();
        OpticsFromFile? Of(string[] sources) => sources.Length == 1 || sources.Length == channels ? new(sources, image, optics) : null;
        if (asked.Length <= channels)
        {
            return Of(asked);
        }

        // The options that repeat a run may follow the sources that they spell out.
        return Of(asked[..^channels]) is { Findings.Count: > 0 } first && first.Sources.SequenceEqual(asked[^channels..]) ? first : null;
    }

    // Few enough digits to be read and typed. The PSF is made of these, so that typing them repeats it.
    private static double? Brief(double? value) => value is { } number ? double.Parse($"{number:G5}") : null;

    private string Completed(string source, int channel)
    {
        if (!PsfSpec.IsSpec(source) || OpticalSpec.Parse(source) is not { } given)
        {
            return source;
        }

        ChannelOptics light = optics.Of(channel);
        if (light.Modality == Modality.Transmitted && isShared && given.Wavelength is null)
        {
            Warnings.Add($"By its file, {NameOf(channel)} is transmitted light, which no model of fluorescence fits, so it is only denoised. "
                + "To deblur it, give one --psf for each channel.");
            Findings[channel] = $"{PsfSpec.None}, since it is transmitted light";
            return PsfSpec.None;
        }

        WarnOfModality(given.Model, light.Modality, channel);
        OpticalSpec spec = given with
        {
            Aperture = given.Aperture ?? Brief(optics.NumericalAperture),
            Wavelength = given.Wavelength ?? Brief(light.Emission),
            Index = given.Index ?? Brief(optics.ImmersionIndex),
            Excitation = given.Excitation ?? (given.IsConfocal ? Brief(light.Excitation) : null),
            Pinhole = given.Pinhole ?? (given.IsConfocal ? Brief(light.Pinhole) : null),
        };
        if (!spec.IsComplete)
        {
            throw spec.Wavelength is null && image.Channels > 1
                ? spec.Incomplete($", which the file does not give for {NameOf(channel)}", ", with one --psf for each channel; --psf none only denoises")
                : spec.Incomplete(", which the file does not give");
        }

        if (spec == given)
        {
            return source;
        }

        if (given.Pinhole is null && spec.Pinhole > WidestLikelyPinhole)
        {
            Warnings.Add($"By its file, {NameOf(channel)} has a pinhole of {spec.Pinhole:G3} Airy units. If that is a whole detector array, "
                + "such as Airyscan, the processed image is sharper: give confocal:pinhole=0.2, or a measured PSF.");
        }

        string pinhole = spec is { IsConfocal: true, Pinhole: null } ? "; it gives no pinhole, so 1 Airy unit is assumed" : "";
        Findings[channel] = $"{EnumNames.Of(spec.Model)}, with {string.Join(", ", spec.Keys.Except(given.Keys))} from the file{pinhole}";
        return spec.ToString();
    }

    private void WarnOfModality(Modality model, Modality? stated, int channel)
    {
        if (stated is not { } modality || modality == model)
        {
            return;
        }

        string cure = modality switch
        {
            Modality.Widefield or Modality.Confocal => $"If the file is right, use --psf {EnumNames.Of(modality)}.",
            Modality.Transmitted => "No model of fluorescence fits it, and --psf none only denoises.",
            _ => "A PSF measured from a bead would fit better.",
        };
        string kind = modality == Modality.Transmitted ? "transmitted light" : EnumNames.Of(modality);
        string whose = Enumerable.Range(0, image.Channels).All(other => optics.Of(other).Modality == modality) ? "the image" : NameOf(channel);
        string warning = $"By its file, {whose} is {kind}, but the PSF is {EnumNames.Of(model)}. {cure}";
        Warnings.AddRange(Warnings.Contains(warning) ? [] : [warning]);
    }

    private string NameOf(int channel) => $"channel {channel + 1}" + (image.ChannelName(channel) is { } name ? $" ({name})" : "");
}
