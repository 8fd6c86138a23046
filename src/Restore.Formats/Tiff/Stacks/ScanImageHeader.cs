namespace Restore.Formats.Tiff.Stacks;

/// <summary>ScanImage's settings: lines of key = value, in the Software tag since 2016 and in the description before.</summary>
internal sealed class ScanImageHeader
{
    private const string Saved = "SI.hChannels.channelSave", Stack = "SI.hStackManager.", FastZ = "SI.hFastZ.";

    private readonly Dictionary<string, string> values = [];

    private ScanImageHeader(string text)
    {
        foreach (string line in text.Split('\n', '\r'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                values[key.Replace("scanimage.", "").Replace("SI4.", "SI5.")] = value;
            }
        }
    }

    public int Channels => Count("state.acq.numberOfChannelsSave") ?? Math.Max(1, SavedChannels.Length);

    public int Slices => IsOff(Stack + "enable") && !IsFast
        ? 1
        : Count(Stack + "actualNumSlices") ?? Count(Stack + "numSlices") ?? Count("SI5.stackNumSlices") ?? Count("state.acq.numberOfZSlices") ?? 1;

    public bool IsFast => IsOn(FastZ + "enable") || IsOn("SI5.fastZEnable");

    public bool HasSeveralFields => IsOn("SI.hRoiManager.mroiEnable");

    /// <summary>The frames that end each volume.</summary>
    public int Flyback
    {
        get
        {
            int? byCounts = Count(Stack + "numFramesPerVolumeWithFlyback") - Count(Stack + "numFramesPerVolume");
            bool discards = IsFast && !IsOff(FastZ + "discardFlybackFrames");
            int frames = Math.Max(0, byCounts ?? (discards ? Count(FastZ + "numDiscardFlybackFrames") : 0) ?? 0);
            return (frames > 0 && Averaged > 1) || (IsFast && IsOn("SI5.fastZDiscardFlybackFrames"))
                ? throw TiffStack.Mismatch("its ScanImage header does not tell its flyback frames from its slices")
                : frames;
        }
    }

    /// <summary>The frames of the recording that earlier files hold.</summary>
    public int FramesBefore => ((Count("frameNumberAcquisition") ?? Count("frameNumbers") ?? 1) - 1) / Averaged;

    /// <summary>In micrometres.</summary>
    public double? SliceStep =>
        (Number(Stack + "actualStackZStepSize") ?? Number(Stack + "stackZStepSize")) is { } step and not 0 ? Math.Abs(step) : null;

    /// <summary>Seconds from one stored frame to the next.</summary>
    public double? FramePeriod => TimeUnits.InSeconds(Number("SI.hRoiManager.scanFramePeriod") * Averaged, "s");

    public IReadOnlyList<string> ChannelNames
    {
        get
        {
            string[] names = [.. values.GetValueOrDefault("SI.hChannels.channelName", "").Split('\'').Where((_, index) => index % 2 == 1)];
            return [.. SavedChannels.Select(word => int.TryParse(word, out int number) ? names.ElementAtOrDefault(number - 1) : null).OfType<string>()];
        }
    }

    private string[] SavedChannels => (values.GetValueOrDefault(Saved) ?? values.GetValueOrDefault("SI5.channelsSave", ""))
        .Split(['[', ']', ';', ',', ' '], StringSplitOptions.RemoveEmptyEntries);

    private int Averaged => Count("SI.hScan2D.logAverageFactor") ?? 1;

    /// <summary>Null unless ScanImage wrote the page.</summary>
    public static ScanImageHeader? Of(TiffDirectory directory, string description)
    {
        string text = $"{directory.Text(TiffTag.Software)}\n{description}";
        string[] marks = [Saved, "scanimage.SI4.channelsSave", "scanimage.SI5.channelsSave", "state.acq.numberOfChannelsSave"];
        return Array.Exists(marks, text.Contains) ? new ScanImageHeader(text) : null;
    }

    /// <summary>The stored frames of each slice. The slow stacks of old versions have one volume in a file, so its frames tell.</summary>
    public int FramesPerSlice(int frames)
    {
        if (values.ContainsKey(Saved))
        {
            return Math.Max(1, (Count(Stack + "framesPerSlice") ?? 1) / Averaged);
        }

        if (IsFast)
        {
            return 1;
        }

        return frames > 0 && frames % Slices == 0
            ? frames / Slices
            : throw TiffStack.Mismatch($"its {frames} frames do not fit the {Slices} slices in its ScanImage header");
    }

    private bool IsOn(string key) => values.GetValueOrDefault(key) is "true" or "1";

    private bool IsOff(string key) => values.GetValueOrDefault(key) is "false" or "0";

    private double? Number(string key) => NumberList.TryNumber(values.GetValueOrDefault(key, ""), out double number) ? number : null;

    private int? Count(string key) => Number(key) is >= 1 and <= int.MaxValue and var number ? (int)number : null;
}
