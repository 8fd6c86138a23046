using System.Globalization;
using System.Text.RegularExpressions;

namespace Restore.Formats.Zeiss;

/// <summary>Finds the optics in an LSM's scan information. The pinhole stays unknown, since only its physical size is there.</summary>
internal static partial class LsmOptics
{
    private const uint Objective = 0x10000004;
    private const uint Tracks = 0x20000000, TrackIsOn = 0x40000006, TrackBleaches = 0x40000011, TrackIsRatio = 0x40000016;
    private const uint Detectors = 0x60000000, DetectorIsOn = 0x7000000B, DetectorFilter = 0x70000010, DetectorName = 0x70000014;
    private const uint Lines = 0x80000000, LineWavelength = 0x90000003, LineIsOn = 0x90000004;

    private const string TransmissionDetector = "ChD";

    /// <summary>In nm. The lasers that excite with two photons start here.</summary>
    private const double Infrared = 690;

    public static FileOptics Read(LsmInfo info, string[] names)
    {
        LsmSettings settings = info.ReadSettings();
        Detection[] detections =
        [
            .. from track in settings.List(Tracks)
               where IsSet(track, TrackIsOn) && !IsSet(track, TrackBleaches) && !IsSet(track, TrackIsRatio)
               from detector in track.List(Detectors)
               where IsSet(detector, DetectorIsOn)
               select new Detection(track, detector),
        ];
        double?[] centres = info.ReadBandCentres();
        Detection?[] matched = ByName(detections, names) ?? (detections.Length == info.Channels ? detections : new Detection?[info.Channels]);
        string objective = settings.Text(Objective);
        double? aperture = Aperture().Match(objective) is { Success: true } match ? FileOptics.Known(NumberIn(match.Groups[1])) : null;
        return new FileOptics
        {
            NumericalAperture = aperture,
            ImmersionIndex = FileOptics.IndexOf(MediumOf(objective, aperture)),
            Channels = [.. matched.Select((detection, i) => LightOf(detection, centres.ElementAtOrDefault(i)))],
        };
    }

    private static bool IsSet(LsmSettings group, uint number) => group.Number(number) is not (null or 0);

    // Channels are named after their detector and track, as Ch1-T2 is, unless the user has renamed them.
    private static Detection?[]? ByName(Detection[] detections, string[] names)
    {
        List<Detection> left = [.. detections];
        List<Detection?> found = [];
        foreach (string name in names)
        {
            int index = left.FindIndex(detection => detection.Detector.Text(DetectorName) == name.Split('-')[0]);
            if (index < 0)
            {
                return null;
            }

            found.Add(left[index]);
            left.RemoveAt(index);
        }

        // With detectors left over, the file is a subset, and a name might be that of another track.
        return found.Count > 0 && left.Count == 0 ? [.. found] : null;
    }

    private static ChannelOptics LightOf(Detection? detection, double? centre)
    {
        if (detection is null)
        {
            return new ChannelOptics { Modality = Modality.Confocal, Emission = centre };
        }

        if (detection.Detector.Text(DetectorName) == TransmissionDetector)
        {
            return new ChannelOptics { Modality = Modality.Transmitted };
        }

        Match filter = BandPass().Match(detection.Detector.Text(DetectorFilter));
        double? emission = centre ?? (filter.Success ? FileOptics.Known((NumberIn(filter.Groups[1]) + NumberIn(filter.Groups[2])) / 2) : null);
        double?[] lines = [.. detection.Track.List(Lines).Where(line => IsSet(line, LineIsOn)).Select(line => FileOptics.Known(line.Number(LineWavelength)))];

        // Of several lasers, the nearest below the band is the one that it was chosen for.
        double? excitation = lines.Length == 1 ? lines[0] : lines.Where(line => line < emission).Max();
        bool isMultiphoton = excitation >= Infrared && !(emission > excitation);
        return new ChannelOptics { Modality = isMultiphoton ? Modality.Multiphoton : Modality.Confocal, Emission = emission, Excitation = excitation };
    }

    // Zeiss names an objective's medium, unless that is air. Imm and Clr take one of several.
    private static string? MediumOf(string objective, double? aperture)
    {
        string[] words = objective.ToLowerInvariant().Split(' ', '-', '/');
        string? named = words.Select(word => word switch
        {
            "oil" or "oel" or "öl" => "oil",
            "w" or "water" => "water",
            "glyc" or "gly" => "glycerol",
            "sil" => "silicone",
            "imm" or "imm." or "clr" => "unknown",
            _ => null,
        }).FirstOrDefault(medium => medium is not null);
        return named ?? (aperture < 1 ? "air" : null);
    }

    private static double NumberIn(Group digits) => double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"[xX] ?/ ?([01][.,][0-9]{1,3})")]
    private static partial Regex Aperture();

    [GeneratedRegex(@"BP ?([0-9]{3}) ?- ?([0-9]{3})")]
    private static partial Regex BandPass();

    private sealed record Detection(LsmSettings Track, LsmSettings Detector);
}
