using System.Xml.Linq;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>Finds the planes of an OME-TIFF's first image among its pages.</summary>
internal static class OmeStack
{
    /// <summary>Null if the XML describes no image in this file.</summary>
    public static TiffStack? Read(string text, string path, TiffPages pages, Action<string> warn)
    {
        XElement root = OmeXml.Parse(text);
        if (root.Name.LocalName != "OME")
        {
            return null;
        }

        Func<XElement, bool> isHere = LocalDataTest(root, path);
        XElement[] images = [.. root.Children("Image").SelectMany(image => image.Children("Pixels"))
            .Where(pixels => pixels.Children("TiffData").Any(isHere) || !pixels.Children("TiffData").Any())];
        if (images.Length == 0)
        {
            if (pages.Main.Count > 1)
            {
                warn("its OME-XML describes no image in this file, so its pages are taken for slices. If they are not, name them with --axes.");
            }

            return null;
        }

        if (images.Length > 1)
        {
            warn($"it holds {images.Length} images, and only the first is read.");
        }

        return Read(images[0], isHere, pages, warn);
    }

    private static TiffStack Read(XElement pixels, Func<XElement, bool> isHere, TiffPages pages, Action<string> warn)
    {
        string names = (string?)pixels.Attribute("DimensionOrder") is ['X', 'Y', var fast, var middle, var slow] order && "CZT".All(order.Contains)
            ? $"{slow}{middle}{fast}"
            : throw TiffStack.Mismatch("its OME-XML gives no valid DimensionOrder");
        XElement[] entries = [.. pixels.Children("TiffData").DefaultIfEmpty(new XElement("TiffData")).Where(isHere)];
        TiffPixels page = pages[PageIndex(entries[0].Whole("IFD") ?? 0, pages)].Pixels;
        if (pixels.Whole("SizeX") != page.Width || pixels.Whole("SizeY") != page.Height)
        {
            throw TiffStack.Mismatch($"its OME-XML does not give the size of its pages, {page.Height} x {page.Width}");
        }

        // SizeC counts every sample of an RGB page.
        long[] lengths = [.. names.Select(name => pixels.Whole($"Size{name}") ?? 0)];
        int c = names.IndexOf('C');
        lengths[c] = lengths[c] % page.Samples == 0 ? lengths[c] / page.Samples : lengths[c];
        var all = new StoredAxes(names, lengths);
        SortedDictionary<long, int> planes = MapPlanes(entries, all, pages);

        // One file of a set holds, say, a single channel or time point.
        long[] IndicesAlong(char name) => planes.Keys.Select(plane => plane / all.Stride(name) % all.Length(name)).Distinct().Order().ToArray();
        long[][] present = [.. names.Select(IndicesAlong)];
        var stack = new TiffStack(names, [.. present.Select(indices => (long)indices.Length)], [.. planes.Values]);
        if (stack.Planes != planes.Count)
        {
            throw TiffStack.Mismatch($"it holds {planes.Count} of the {all.Count} planes in its OME-XML, and they form no whole stack");
        }

        if (planes.Count < all.Count)
        {
            warn($"it holds {planes.Count} of the {all.Count} planes in its OME-XML. Planes in other files are not read.");
        }

        XElement[] listed = [.. pixels.Children("Channel")];
        XElement[] channels = listed.Length == lengths[c] ? [.. present[c].Select(channel => listed[channel])] : [];
        string unit = UnitOf(pixels, 'X');
        return stack with
        {
            Format = "OME-TIFF",
            Calibration = Calibration.Of(Size('Z'), Size('Y'), Size('X'), unit),
            ChannelNames = [.. channels.Select(channel => channel.Text("Name") ?? "")],
            Optics = OmeOptics.Read(pixels.Parent!, channels),
            TimeStep = TimeUnits.InSeconds(pixels.Number("TimeIncrement"), (string?)pixels.Attribute("TimeIncrementUnit") ?? "s"),
        };

        double? Size(char axis) => Calibration.Convert(pixels.Number($"PhysicalSize{axis}"), UnitOf(pixels, axis), unit);
    }

    private static SortedDictionary<long, int> MapPlanes(XElement[] entries, StoredAxes axes, TiffPages pages)
    {
        long total = TiffStack.Product(axes.Lengths);
        long budget = 4L * pages.Count;
        SortedDictionary<long, int> planes = [];
        foreach (XElement entry in entries)
        {
            long first = 0;
            foreach (char name in axes.Names)
            {
                long index = entry.Whole($"First{name}") ?? 0;
                first += index < axes.Length(name) ? index * axes.Stride(name) : throw TiffStack.Mismatch("its OME-XML places a plane outside the image");
            }

            long? ifd = entry.Whole("IFD");
            long? given = entry.Whole("PlaneCount") ?? entry.Whole("NumPlanes");
            long byDefault = ifd is null ? total : 1;
            long count = Math.Min(given > 0 ? given.Value : byDefault, total - first);
            for (long i = 0; i < count; i++)
            {
                if (budget <= 0)
                {
                    throw TiffStack.Mismatch("its OME-XML lists the same pages again and again");
                }

                budget--;
                planes[first + i] = PageIndex((ifd ?? 0) + i, pages);
            }
        }

        return planes;
    }

    private static int PageIndex(long ifd, TiffPages pages) =>
        ifd < pages.Count ? (int)ifd : throw TiffStack.Mismatch($"its OME-XML lists more than its {pages.Count} pages, so it is truncated or was edited");

    // A TiffData element may name the file that holds its planes. Files get renamed, so the UUID is trusted first.
    private static Func<XElement, bool> LocalDataTest(XElement root, string path)
    {
        XElement[] files = [.. root.Descendants().Where(element => element.Name.LocalName == "UUID")];
        string? uuid = (string?)root.Attribute("UUID");
        Func<XElement, bool> isThisFile;
        if (files.Any(file => file.Value.Trim() == uuid))
        {
            isThisFile = file => file.Value.Trim() == uuid;
        }
        else if (files.DistinctBy(file => (file.Value, (string?)file.Attribute("FileName"))).Count() == 1)
        {
            isThisFile = _ => true;
        }
        else
        {
            isThisFile = file => (string?)file.Attribute("FileName") == Path.GetFileName(path);
        }

        return entry => entry.Children("UUID").All(isThisFile);
    }

    private static string UnitOf(XElement pixels, char axis) =>
        (string?)pixels.Attribute($"PhysicalSize{axis}Unit") is { } unit and not OmeXml.Micrometre ? unit : Calibration.Micrometre;
}
