using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>ImageJ's description of a hyperstack: lines of key=value. Planes run C fastest, then Z, then T.</summary>
internal static class ImageJStack
{
    public static bool Describes(string text) =>
        text.StartsWith("ImageJ=", StringComparison.Ordinal) || text.StartsWith("SCIFIO=", StringComparison.Ordinal);

    public static TiffStack Read(string text, InputFile file, TiffPages pages, Action<string> warn)
    {
        Dictionary<string, string> values = [];
        foreach (string line in text.Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                values[key] = value;
            }
        }

        long channels = Count("channels");
        long slices = Count("slices");
        long frames = Count("frames");
        long images = Count("images");
        if (channels > 1 && channels == pages[pages.Main[0]].Pixels.Samples && TiffStack.Product([slices, frames]) == pages.Main.Count)
        {
            // Some programs count the colours of an RGB page as channels.
            channels = 1;
        }

        string names = values.GetValueOrDefault("order")?.ToUpperInvariant() is [var fast, var middle, var slow] order
            && order.Contains('C') && order.Contains('Z') && order.Contains('T') ? $"{slow}{middle}{fast}" : "TZC";
        long LengthOf(char name) => name switch { 'T' => frames, 'Z' => slices, _ => channels };
        var stack = new TiffStack(names, Array.ConvertAll(names.ToCharArray(), LengthOf), pages.Main);
        if (stack.Planes <= 1)
        {
            stack = new TiffStack("?", [pages.Main.Count > 1 ? pages.Main.Count : images], pages.Main);
        }

        if (values.ContainsKey("cf"))
        {
            warn("its ImageJ calibration function is not applied: values are read as stored.");
        }

        // ImageJ leaves out a spacing of 1. We leave out only one that is unknown.
        bool hasSlices = slices > 1 || stack is { Names: "?", Planes: > 1 };
        bool impliesSpacing = hasSlices && !values.ContainsKey("spacing") && Product.AsProvenance(pages.First.Text(TiffTag.Software)) is null;
        string unit = AsciiText.Unescape(values.GetValueOrDefault("unit", ""));
        return stack.Checked(file, pages) with
        {
            Format = "ImageJ TIFF",
            IsMeasured = true,
            InvertsOnlyTheDisplay = true,
            Tints = ImageJTints.Read(pages.First, channels),
            Calibration = unit == "" ? null : Calibration.Of(
                InUnit(impliesSpacing ? 1 : Math.Abs(Number("spacing") ?? 0), "zunit"),
                InUnit(1 / pages.First.Field(TiffTag.YResolution)?.Real(), "yunit"),
                1 / (pages.First.Field(TiffTag.XResolution)?.Real() ?? 1),
                unit),
            TimeStep = TimeUnits.InSeconds(Number("finterval"), AsciiText.Unescape(values.GetValueOrDefault("tunit", "s"))),
            ChannelNames = names[^1] == 'C' ? ImageJItems.ChannelNames(pages.First, (int)channels, stack.Planes) : [],
        };

        double? Number(string key) => NumberList.Parse(values.GetValueOrDefault(key, "")) is [var number] ? number : null;

        double? InUnit(double? length, string key) => Calibration.Convert(length, AsciiText.Unescape(values.GetValueOrDefault(key, unit)), unit);

        long Count(string key)
        {
            if (!values.ContainsKey(key))
            {
                return 1;
            }

            return Number(key) is >= 1 and var count && double.IsInteger(count)
                ? (long)count
                : throw TiffStack.Mismatch($"its ImageJ description gives no number of {key}");
        }
    }

    /// <summary>The description for an image whose pages hold <paramref name="channels"/> channels between them.</summary>
    public static string Describe(ImageDescription image, int channels)
    {
        int slices = image.Shape.Depth;
        int frames = image.Times;
        Calibration? calibration = image.Calibration is { IsForPrint: false } ? image.Calibration : null;
        return $"ImageJ=1.54f\nimages={channels * slices * frames}\n"
            + (channels > 1 ? $"channels={channels}\n" : "")
            + (slices > 1 ? $"slices={slices}\n" : "")
            + (frames > 1 ? $"frames={frames}\n" : "")
            + "hyperstack=true\n"
            + (channels > 1 ? "mode=composite\n" : "")
            + (calibration is null ? "" : $"unit={AsciiText.Escape(calibration.Unit)}\n")
            + (calibration?.Z is { } spacing ? $"spacing={spacing}\n" : "")
            + (image.Metadata.TimeStep is { } step ? $"finterval={step}\n" : "");
    }
}
