using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Zarr;

/// <summary>What OME-Zarr says of an image: its finest level, its axes and their scale, and its channels' names.</summary>
internal sealed class Multiscale(ZarrNode image)
{
    private readonly Json[] axes = image.Multiscale["axes"].Items;
    private readonly Json finest = image.Multiscale["datasets"].Items.FirstOrDefault();

    /// <summary>The key of the array at full resolution.</summary>
    public string ArrayKey => image.Multiscale["coordinateSystems"].Exists
        ? throw new NotSupportedException("it has the coordinate systems of OME-Zarr 0.6. Save it as version 0.4 or 0.5")
        : ZarrStore.Below(image.Key, finest["path"].Text);

    /// <summary>The letter for the name of an axis or dimension; ? if it is none that we know.</summary>
    public static char Letter(string? name) => name?.ToLowerInvariant() switch
    {
        "t" or "time" => 'T',
        "c" or "s" or "ch" or "channel" or "channels" or "band" => 'C',
        "z" => 'Z',
        "y" => 'Y',
        "x" => 'X',
        _ => '?',
    };

    /// <summary>A letter for each axis. Null before version 0.3, when they were always TCZYX.</summary>
    public string? AxisLetters(long[] shape)
    {
        if (axes.Length == 0)
        {
            return null;
        }

        if (axes.Length != shape.Length)
        {
            throw new InvalidDataException($"it names {axes.Length} axes for an array of {shape.Length}");
        }

        string names = string.Join(", ", axes.Select(axis => axis.Text ?? axis["name"].Text));
        return StoredAxes.Recognise(string.Concat(axes.Select(LetterOf)), shape)
            ?? throw new NotSupportedException($"its axes ({names}) are not those of TCZYX. Name them with --axes");
    }

    public ImageDescription AddTo(ImageDescription description, string letters)
    {
        string[] names = [.. image.Ome["omero"]["channels"].Items.Select(channel => channel["label"].Text ?? "")];
        return description with
        {
            Calibration = CalibrationOf(letters),
            ChannelNames = names.Length == description.Channels && names.Any(name => name != "") ? names : [],
            Metadata = description.Metadata with { TimeStep = TimeStepOf(letters.IndexOf('T')) },
        };
    }

    private char LetterOf(Json axis, int index)
    {
        char named = Letter(axis.Text ?? axis["name"].Text);
        int spacesAfter = axes.Skip(index + 1).Count(later => later["type"].Text == "space");
        return axis["type"].Text switch
        {
            "time" => 'T',
            "channel" => 'C',
            "space" when named is not ('Z' or 'Y' or 'X') && spacesAfter < 3 => "XYZ"[spacesAfter],
            _ => named,
        };
    }

    private Calibration? CalibrationOf(string letters)
    {
        double? Micrometres(char letter) =>
            letters.IndexOf(letter) is var axis && UnitOf(axis) is { } unit ? Calibration.Convert(ScaleOf(axis), unit, Calibration.Micrometre) : null;
        return Calibration.Of(Micrometres('Z'), Micrometres('Y'), Micrometres('X'), Calibration.Micrometre);
    }

    private double? TimeStepOf(int axis) => FileOptics.Known(UnitOf(axis) switch
    {
        null => null,
        "nanosecond" => ScaleOf(axis) * 1e-9,
        "microsecond" => ScaleOf(axis) * 1e-6,
        "millisecond" => ScaleOf(axis) * 1e-3,
        "day" => 24 * TimeUnits.InSeconds(ScaleOf(axis), "hour"),
        var unit => TimeUnits.InSeconds(ScaleOf(axis), unit),
    });

    private string? UnitOf(int axis) => axes.ElementAtOrDefault(axis)["unit"].Text;

    // The scale of all levels multiplies that of one.
    private double? ScaleOf(int axis)
    {
        Json ScaleIn(Json owner) => owner["coordinateTransformations"].Items.FirstOrDefault(step => step["type"].Text == "scale");
        double? Factor(Json scale) => scale["scale"].Items is var factors && factors.Length == axes.Length ? factors[axis].Number : null;
        Json shared = ScaleIn(image.Multiscale);
        return Factor(ScaleIn(finest)) * (shared.Exists ? Factor(shared) : 1);
    }
}
