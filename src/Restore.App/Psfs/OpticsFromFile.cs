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
        bool MayTakeOptics(string source) => request.PathOf(source) is null && (OpticalSpec.Parse(source) is not null || BlindSource.IsAuto(source));
        if (image is null || !asked.Any(MayTakeOptics))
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
        ChannelOptics light = optics.Of(channel);
        bool isAuto = PsfSpec.IsSpec(source) && BlindSource.IsAuto(source);
        if (!PsfSpec.IsSpec(source) || (isAuto ? ModelFor(light) : OpticalSpec.Parse(source)) is not { } given)
        {
            return source;
        }

        if (light.Modality == Modality.Transmitted && (isShared || isAuto) && given[OpticalSpec.Wavelength] is null)
        {
            Warnings.Add($"By its file, {NameOf(channel)} is transmitted light, which no model of fluorescence fits, so it is only denoised. "
                + "To deblur it, give one --psf for each channel.");
            Findings[channel] = $"{PsfSpec.None}, since it is transmitted light";
            return PsfSpec.None;
        }

        OpticalSpec spec = given
            .Filled(OpticalSpec.Aperture, Brief(optics.NumericalAperture))
            .Filled(OpticalSpec.Wavelength, Brief(light.Emission))
            .Filled(OpticalSpec.Index, Brief(optics.ImmersionIndex))
            .Filled(OpticalSpec.Excitation, Brief(light.Excitation))
            .Filled(OpticalSpec.Pinhole, Brief(light.Pinhole));
        if (!spec.IsComplete)
        {
            // A picture can tell its own blur.
            return isAuto && image.Shape.Depth == 1 ? source : throw Incomplete(spec, channel);
        }

        WarnOfModality(given.Model, isAuto ? null : light.Modality, channel);
        if (isAuto && light.Modality is null)
        {
            Warnings.Add($"The file does not say which kind of microscope made {NameOf(channel)}, so it gets the milder, confocal PSF. "
                + "If it is widefield, give --psf widefield.");
        }

        if (given.Lacks(OpticalSpec.Pinhole) && spec[OpticalSpec.Pinhole] is > WidestLikelyPinhole and var pinhole)
        {
            Warnings.Add($"By its file, {NameOf(channel)} has a pinhole of {pinhole:G3} Airy units. If that is a whole detector array, "
                + "such as Airyscan, the processed image is sharper: give confocal:pinhole=0.2, or a measured PSF.");
        }

        return Noted(source, isAuto ? new(given.Model) : given, spec, channel);
    }

    /// <summary>The spec with what is assumed of it, which the findings then tell beside what the file gave.</summary>
    private string Noted(string source, OpticalSpec given, OpticalSpec read, int channel)
    {
        OpticalSpec spec = read
            .Filled(OpticalSpec.Thickness, read.UsualThickness)
            .Filled(OpticalSpec.SampleIndex, read.Optics.SampleIndex);
        string[] taken = [.. read.Keys.Except(given.Keys)], assumed = [.. spec.Keys.Except(read.Keys)];
        if (taken.Length + assumed.Length == 0)
        {
            return source;
        }

        Findings[channel] = EnumNames.Of(spec.Model)
            + (taken.Length > 0 ? $", with {string.Join(", ", taken)} from the file" : "")
            + (taken.Length > 0 && spec.Lacks(OpticalSpec.Pinhole) ? "; it gives no pinhole, so 1 Airy unit is assumed" : "")
            + (assumed.Length > 0 ? $"; assuming {string.Join(", ", assumed)}" : "");
        return spec.ToString();
    }

    /// <summary>What --psf auto starts from. Null if the file tells nothing of a microscope, or nothing that bears on a picture.</summary>
    private OpticalSpec? ModelFor(ChannelOptics light) => light.Modality switch
    {
        // Two photons square the exciting focus, as a closed pinhole at their own wavelength would.
        Modality.Multiphoton when light.Excitation is { } excitation => new OpticalSpec(Modality.Confocal)
            .Filled(OpticalSpec.Wavelength, Brief(excitation)).Filled(OpticalSpec.Pinhole, 0),
        Modality.Transmitted when image.Shape.Depth == 1 => null,
        { } modality when OpticalSpec.IsModel(modality) => new(modality),
        null when optics.NumericalAperture is null => null,
        _ => new(Modality.Confocal),
    };

    private InvalidInputException Incomplete(OpticalSpec spec, int channel) => spec.Lacks(OpticalSpec.Wavelength) && image.Channels > 1
        ? spec.Incomplete($", which the file does not give for {NameOf(channel)}", ", with one --psf for each channel; --psf none only denoises")
        : spec.Incomplete(", which the file does not give");

    private void WarnOfModality(Modality model, Modality? stated, int channel)
    {
        if (stated is not { } modality || modality == model)
        {
            return;
        }

        string cure = modality switch
        {
            _ when OpticalSpec.IsModel(modality) => $"If the file is right, use --psf {EnumNames.Of(modality)}.",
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
