using System.Globalization;
using Restore.Formats.Samples;

namespace Restore.Formats.Tiff;

/// <summary>The tags that go from a TIFF to its output, and those that record a calibration.</summary>
internal static class TiffMetadata
{
    private const int NoUnit = 1, Inch = 2, Centimetre = 3;

    private static readonly TiffTag[] Carried =
    [
        TiffTag.Make, TiffTag.Model, TiffTag.Orientation, TiffTag.DateTime, TiffTag.Artist, TiffTag.Copyright,
        TiffTag.ModelPixelScale, TiffTag.ModelTiepoint, TiffTag.ModelTransformation, TiffTag.GeoKeyDirectory,
        TiffTag.GeoDoubleParams, TiffTag.GeoAsciiParams, TiffTag.GdalMetadata, TiffTag.RpcCoefficients,
    ];

    public static ImageMetadata Read(TiffDirectory directory)
    {
        List<TiffField> fields = [];
        foreach (TiffTag tag in Carried)
        {
            if (directory.Field(tag) is { } field)
            {
                fields.Add(tag == TiffTag.GdalMetadata ? TiffField.Of(tag, WithoutStatistics(field.Text())) : field);
            }
        }

        return new ImageMetadata
        {
            TiffFields = fields,
            IsGeoreferenced = fields.Exists(field => field.Tag >= TiffTag.ModelPixelScale),
            IccProfile = directory.Field(TiffTag.IccProfile)?.Bytes,
            Provenance = Product.AsProvenance(directory.Text(TiffTag.Software)),
        };
    }

    /// <summary>GDAL's no-data value, if the type has such a value.</summary>
    public static double? NoData(TiffDirectory directory, SampleType type)
    {
        // Infinities and NaN, however they are spelt, are no-data anyway.
        static bool IsNotFinite(string spelt) => spelt.Contains("nan") || spelt.Contains("inf") || spelt.Contains("#ind");
        if (directory.Text(TiffTag.GdalNoData)?.Trim().ToLowerInvariant() is not { Length: > 0 } text || IsNotFinite(text))
        {
            return directory.Has(TiffTag.GdalNoData) && !type.IsInteger() ? double.NaN : null;
        }

        double mark = double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InvalidDataException("its GDAL_NODATA tag is not a number");
        return !type.IsInteger() || type.Holds(mark) ? mark : null;
    }

    public static Calibration? Resolution(TiffDirectory directory)
    {
        long unit = directory.Integer(TiffTag.ResolutionUnit, Inch);
        if (unit is not (Inch or Centimetre))
        {
            return null;
        }

        double? alongY = directory.Field(TiffTag.YResolution)?.Real();
        double? alongX = directory.Field(TiffTag.XResolution)?.Real();
        return Calibration.OfResolution(alongY, alongX, unit == Inch ? "inch" : "cm");
    }

    /// <summary>ImageJ counts pixels per its own unit; everyone else per centimetre or inch.</summary>
    public static TiffField[] ResolutionFields(Calibration? calibration, bool forImageJ)
    {
        (int code, double? y, double? x) = calibration switch
        {
            null => (NoUnit, 1, 1),
            { IsForPrint: false } when forImageJ => (NoUnit, calibration.Y, calibration.X),
            { Unit: "inch" } => (Inch, calibration.Y, calibration.X),
            _ => (Centimetre, Calibration.Convert(calibration.Y, calibration.Unit, "cm"), Calibration.Convert(calibration.X, calibration.Unit, "cm")),
        };
        return
        [
            TiffField.OfRatio(TiffTag.XResolution, 1 / x ?? 1),
            TiffField.OfRatio(TiffTag.YResolution, 1 / y ?? 1),
            TiffField.Of(TiffTag.ResolutionUnit, TiffType.Short, x is null ? NoUnit : code),
        ];
    }

    // GDAL caches each band's range and mean here, and would trust them for the new pixels.
    private static string WithoutStatistics(string xml)
    {
        const string Start = "<Item name=\"STATISTICS_", End = "</Item>";
        string[] pieces = xml.Split(Start);
        return pieces[0] + string.Concat(pieces.Skip(1).Select(piece => piece.Split(End, 2)[^1]));
    }
}
