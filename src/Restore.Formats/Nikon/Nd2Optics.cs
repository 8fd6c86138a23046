using System.Globalization;
using System.Text.RegularExpressions;

namespace Restore.Formats.Nikon;

/// <summary>Reads the objective and each channel's light from the metadata of an ND2 file's first frame.</summary>
internal static partial class Nd2Optics
{
    // Bits of a plane's modality mask.
    private const long Transmitted = 0x2 | 0x4 | 0x8 | 0x10 | 0x20 | 0x1000000;
    private const long Fluorescence = 0x1, PointScanner = 0x200, SpinningDisk = 0x400, Multiphoton = 0x10000, LightSheet = 0x80000;

    // Rescanning, swept fields, structured light, TIRF and SoRa, which none of our models describes.
    private const long Unmodelled = 0x40 | 0x80 | 0x800 | 0x1000 | 0x2000 | 0x4000 | 0x8000 | 0x20000 | 0x40000 | 0x40000000 | 0x2000000000;

    // Kinds of a spectrum's points.
    private const int RisingEdge = 2, FallingEdge = 3, Peak = 4;

    private const int UsersFilter = 6;
    private const double AiryDiameter = 1.22;

    public static FileOptics Of(Nd2Value picture, IEnumerable<Nd2Channel> channels) => new()
    {
        NumericalAperture = Aperture(picture),
        ImmersionIndex = FileOptics.Known(picture["dRefractIndex1"].Number) ?? FileOptics.Known(picture["dRefractIndex2"].Number),
        Channels = [.. channels.Select(channel => channel.Optics)],
    };

    public static ChannelOptics Of(Nd2Value plane, Nd2Value picture)
    {
        Modality? modality = ModalityOf(plane);
        double[] emissions = Wavelengths(plane, "m_EmissionSpectrum");

        // A filter of several bands does not tell which of them lit the channel.
        double? emission = emissions is [double only] ? only : null;
        double[] lines = Wavelengths(plane, "m_ExcitationSpectrum");
        return new()
        {
            Modality = modality,
            Emission = emission,
            Excitation = lines is [double line] ? line : lines.Where(each => each < emission).Max(each => (double?)each),
            Pinhole = modality == Modality.SpinningDisk ? DiskPinhole(plane, picture, emission) : null,
        };
    }

    private static double? Aperture(Nd2Value picture) => FileOptics.Known(picture["dObjectiveNA"].Number);

    private static Modality? ModalityOf(Nd2Value plane)
    {
        if (plane["uiModalityMask"].Number is not { } bits)
        {
            return plane["eModality"].Number switch
            {
                0 => Modality.Widefield,
                1 or 6 or 7 => Modality.Transmitted,
                2 or 8 => Modality.Confocal,
                3 => Modality.SpinningDisk,
                5 => Modality.Multiphoton,
                _ => null,
            };
        }

        return (long)bits switch
        {
            var mask when (mask & Transmitted) != 0 => Modality.Transmitted,
            var mask when (mask & Unmodelled) != 0 => null,
            var mask when (mask & Multiphoton) != 0 => Modality.Multiphoton,
            var mask when (mask & LightSheet) != 0 => Modality.LightSheet,
            var mask when (mask & SpinningDisk) != 0 => Modality.SpinningDisk,
            var mask when (mask & PointScanner) != 0 => Modality.Confocal,
            var mask when (mask & Fluorescence) != 0 => Modality.Widefield,
            _ => null,
        };
    }

    // The dye's spectrum counts first, then what the user typed, then the filters.
    private static double[] Wavelengths(Nd2Value plane, string spectrum) =>
        plane["pFilterPath"]["m_pFilter"].Items
            .Select(filter => filter.Unwrapped)
            .OrderBy(filter => filter["m_ePlacement"].Number != UsersFilter)
            .Prepend(plane["pFluorescentProbe"])
            .Select(source => Bands(source[spectrum]).Where(band => FileOptics.Known(band) is not null).ToArray())
            .FirstOrDefault(bands => bands.Length > 0) ?? [];

    // The middle of each pass band, or the top of a sampled curve.
    private static IEnumerable<double> Bands(Nd2Value spectrum)
    {
        static double Wavelength(Nd2Value point) => point["dWavelength"].Number ?? point["uiWavelength"].Number ?? 0;
        IReadOnlyList<Nd2Value> points = spectrum["pPoint"].Items;
        if (spectrum["bPoints"].Number == 1 && points.MaxBy(point => point["dTValue"].Number) is { } top)
        {
            yield return Wavelength(top);
            yield break;
        }

        for (int i = 0; i < points.Count; i++)
        {
            if (points[i]["eType"].Number == Peak)
            {
                yield return Wavelength(points[i]);
            }
            else if (i > 0 && points[i - 1]["eType"].Number == RisingEdge && points[i]["eType"].Number == FallingEdge)
            {
                yield return (Wavelength(points[i - 1]) + Wavelength(points[i])) / 2;
            }
        }
    }

    // A disk lies in the objective's image plane. A further zoom might be before it or behind, so then its size is unknown.
    private static double? DiskPinhole(Nd2Value plane, Nd2Value picture, double? emission)
    {
        Match named = Magnification().Match(picture["wsObjectiveName"].Text ?? "");
        double? magnification = FileOptics.Known(picture["dObjectiveMag"].Number)
            ?? (named.Success ? double.Parse(named.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null);
        double? nanometres = plane["dPinholeDiameter"].Number * 1000 / magnification;
        return picture["dZoom"].Number == 1 ? FileOptics.Known(nanometres / (AiryDiameter * emission / Aperture(picture))) : null;
    }

    [GeneratedRegex(@"\b([0-9]{1,3}(?:\.[0-9])?)[xX]")]
    private static partial Regex Magnification();
}
