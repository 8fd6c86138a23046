using System.Xml.Linq;

namespace Restore.Formats.Leica;

/// <summary>Leica's numbers for axes. Any other, such as tiles, rotations and loops, parts an image into series.</summary>
internal enum LifAxisKind
{
    X = 1,
    Y = 2,
    Z = 3,
    Time = 4,
    Emission = 5,
    Excitation = 9,
}

/// <summary>One axis of a LIF image.</summary>
/// <param name="Kind">What runs along it.</param>
/// <param name="Count">Its length.</param>
/// <param name="Stride">In bytes.</param>
internal sealed record LifAxis(LifAxisKind Kind, int Count, long Stride)
{
    public double? Origin { get; private init; }

    /// <summary>In <see cref="Unit"/>, and negative where the scan ran backwards.</summary>
    public double? Step { get; private init; }

    public string Unit { get; private init; } = "";

    public bool IsSeries => !Enum.IsDefined(Kind);

    public double? Micrometres => Calibration.Convert(Math.Abs(Step ?? 0), Unit, Calibration.Micrometre);

    public double? Seconds => FileOptics.Known(Unit switch { "s" => Step, "ms" => Step / 1000, _ => null });

    /// <summary>The bytes from its first pixel to its last.</summary>
    public long Reach => checked((Count - 1) * Stride);

    public static LifAxis Of(XElement axis)
    {
        int count = checked((int)Whole(axis, "NumberOfElements"));
        return new((LifAxisKind)checked((int)Whole(axis, "DimID")), count, Whole(axis, "BytesInc"))
        {
            Origin = axis.Number("Origin"),

            // The length runs from the middle of the first pixel to that of the last.
            Step = count > 1 ? axis.Number("Length") / (count - 1) : null,
            Unit = (string?)axis.Attribute("Unit") ?? "",
        };
    }

    /// <summary>A count or an offset that an element must give.</summary>
    public static long Whole(XElement element, string name) =>
        element.Number(name) is >= 0 and < long.MaxValue and double number && double.IsInteger(number)
            ? (long)number
            : throw new InvalidDataException($"a {element.Name} in it has no valid {name}");

    /// <summary>The wavelength at an index of a spectral axis.</summary>
    public double? Nanometres(int index) => FileOptics.Known(Calibration.Convert(Origin + index * Step, Unit, "nm"));
}
