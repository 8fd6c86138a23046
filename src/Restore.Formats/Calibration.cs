namespace Restore.Formats;

/// <summary>The distance between pixel centres, in the file's own unit. Z is null where it is not given.</summary>
internal sealed record Calibration(double? Z, double Y, double X, string Unit)
{
    public const string Micrometre = "um";

    private const double LeastPrintPixelNanometres = 1e4;

    /// <summary>Whether this is a size for printing, such as 72 dpi, which says nothing of the specimen.</summary>
    public bool IsForPrint { get; init; }

    public static Calibration From(VoxelSize voxel) => new(voxel.Z > 0 ? voxel.Z / 1000 : null, voxel.Y / 1000, voxel.X / 1000, Micrometre);

    /// <summary>A calibration from what a file states, or null if the lateral sizes are missing or senseless.</summary>
    public static Calibration? Of(double? z, double? y, double? x, string unit)
    {
        if (!IsSize(x) || !IsSize(y ?? x))
        {
            return null;
        }

        return new(IsSize(z) ? z : null, (y ?? x)!.Value, x!.Value, unit);
    }

    /// <summary>From pixels per inch or cm. Most programs write one whatever the image shows, so only pixels under 10 um are believed.</summary>
    public static Calibration? OfResolution(double? y, double? x, string unit)
    {
        if (Of(null, 1 / y, 1 / x, unit) is not { } size)
        {
            return null;
        }

        bool isForPrint = size.X * Nanometres(unit) >= LeastPrintPixelNanometres;
        return isForPrint ? size with { IsForPrint = true } : From(size.InNanometres()!.Value);
    }

    /// <summary>The nanometres in a unit, or null if it is not a length.</summary>
    public static double? Nanometres(string unit) => unit.Trim().ToLowerInvariant() switch
    {
        "pm" => 1e-3,
        "\u00e5" or "angstrom" => 0.1,
        "nm" or "nanometer" or "nanometers" or "nanometre" => 1,
        "um" or "\u00b5m" or "\u03bcm" or "micron" or "microns" or "micrometer" or "micrometers" or "micrometre" => 1e3,
        "mm" or "millimeter" or "millimetre" => 1e6,
        "cm" or "centimeter" or "centimetre" => 1e7,
        "in" or "inch" or "inches" => 2.54e7,
        "m" or "meter" or "metre" => 1e9,
        "km" => 1e12,
        _ => null,
    };

    /// <summary>A length in another unit; null if the units differ and one of them is not a length.</summary>
    public static double? Convert(double? length, string from, string to) => from == to ? length : length * (Nanometres(from) / Nanometres(to));

    public VoxelSize? InNanometres() => !IsForPrint && Nanometres(Unit) is { } scale ? new VoxelSize((Z ?? 0) * scale, Y * scale, X * scale) : null;

    public override string ToString() =>
        (Z is { } z ? $"{z:G6} x " : "") + $"{Y:G6} x {X:G6} {Unit}" + (IsForPrint ? " (a print size, not used)" : "");

    private static bool IsSize(double? size) => size is > 1e-30 and < 1e30;
}
