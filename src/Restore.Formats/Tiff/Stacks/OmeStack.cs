using System.Xml.Linq;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>Finds the planes of an OME image among the pages of its files.</summary>
internal static class OmeStack
{
    private const int MostUsesOfAPage = 4;

    /// <param name="set">The XML and its files.</param>
    /// <param name="pixels">The Pixels element of the image.</param>
    /// <param name="files">Opens the files.</param>
    /// <param name="joins">Whether planes in other files than the named one are read.</param>
    /// <param name="warn">Takes warnings.</param>
    public static TiffStack Read(OmeSet set, XElement pixels, TiffFiles files, bool joins, Action<string> warn)
    {
        string names = (string?)pixels.Attribute("DimensionOrder") is ['X', 'Y', var fast, var middle, var slow] order && "CZT".All(order.Contains)
            ? $"{slow}{middle}{fast}"
            : throw TiffStack.Mismatch("its OME-XML gives no valid DimensionOrder");
        XElement[] entries = [.. pixels.Children("TiffData").DefaultIfEmpty(new XElement("TiffData")).Where(entry => joins || set.IsInNamedFile(entry))];
        string[] members = [.. entries.Select(set.FileOf).Distinct().Select(OmeSet.Existing)];
        if (members.Length == 0)
        {
            throw TiffStack.Mismatch("its OME-XML puts all planes in other files");
        }

        TiffPixels page = files.Page(members[0], PlaceOf(members[0], entries[0].Whole("IFD") ?? 0, files).Page).Pixels;
        if (pixels.Whole("SizeX") != page.Width || pixels.Whole("SizeY") != page.Height)
        {
            throw TiffStack.Mismatch($"its OME-XML does not give the size of its pages, {page.Height} x {page.Width}");
        }

        // SizeC counts every sample of an RGB page.
        long[] lengths = [.. names.Select(name => pixels.Whole($"Size{name}") ?? 0)];
        int c = names.IndexOf('C');
        lengths[c] = lengths[c] % page.Samples == 0 ? lengths[c] / page.Samples : lengths[c];
        var all = new StoredAxes(names, lengths);
        SortedDictionary<long, Place> planes = MapPlanes(entries.GroupBy(set.FileOf).ToArray(), all, files);

        // A recording that was stopped lacks, say, its last time points.
        long[] IndicesAlong(char name) => planes.Keys.Select(plane => plane / all.Stride(name) % all.Length(name)).Distinct().Order().ToArray();
        long[][] present = [.. names.Select(IndicesAlong)];
        var stack = new TiffStack(names, [.. present.Select(indices => (long)indices.Length)], [.. planes.Values.Select(place => place.Page)]);
        if (stack.Planes != planes.Count)
        {
            throw TiffStack.Mismatch($"it holds {planes.Count} of the {all.Count} planes in its OME-XML, and they form no whole stack");
        }

        if (planes.Count < all.Count)
        {
            warn($"it holds {planes.Count} of the {all.Count} planes in its OME-XML. The others are left out.");
        }

        XElement[] listed = [.. pixels.Children("Channel")];
        XElement[] channels = listed.Length == lengths[c] ? [.. present[c].Select(channel => listed[channel])] : [];
        string unit = UnitOf(pixels, 'X');
        return stack with
        {
            Format = members.Length > 1 ? $"OME-TIFF in {members.Length} files" : "OME-TIFF",
            Files = [.. planes.Values.Select(place => place.File)],
            IsMeasured = true,
            Calibration = Calibration.Of(Size('Z'), Size('Y'), Size('X'), unit),
            ChannelNames = [.. channels.Select(channel => channel.Text("Name") ?? "")],
            Optics = OmeOptics.Read(pixels.Parent!, channels),
            TimeStep = TimeUnits.InSeconds(pixels.Number("TimeIncrement"), (string?)pixels.Attribute("TimeIncrementUnit") ?? "s"),
        };

        double? Size(char axis) => Calibration.Convert(pixels.Number($"PhysicalSize{axis}"), UnitOf(pixels, axis), unit);
    }

    private static SortedDictionary<long, Place> MapPlanes(IGrouping<string, XElement>[] members, StoredAxes axes, TiffFiles files)
    {
        long total = TiffStack.Product(axes.Lengths);
        SortedDictionary<long, Place> planes = [];
        foreach (IGrouping<string, XElement> member in members)
        {
            int pages = files.PagesOf(member.Key).Count;
            long budget = (long)MostUsesOfAPage * pages;
            long wholeFile = members.Length > 1 ? pages : total;
            foreach (XElement entry in member)
            {
                long first = FirstPlane(entry, axes);
                long? ifd = entry.Whole("IFD");
                long? given = entry.Whole("PlaneCount") ?? entry.Whole("NumPlanes");
                long byDefault = ifd is null ? wholeFile : 1;
                long count = Math.Min(given > 0 ? given.Value : byDefault, total - first);
                for (long i = 0; i < count; i++)
                {
                    planes[first + i] = PlaceOf(member.Key, (ifd ?? 0) + i, files);
                    budget = budget > 0 ? budget - 1 : throw TiffStack.Mismatch("its OME-XML lists the same pages again and again");
                }
            }
        }

        return planes;
    }

    private static long FirstPlane(XElement entry, StoredAxes axes) => axes.Names.Sum(name =>
    {
        long index = entry.Whole($"First{name}") ?? 0;
        return index < axes.Length(name) ? index * axes.Stride(name) : throw TiffStack.Mismatch("its OME-XML places a plane outside the image");
    });

    private static Place PlaceOf(string path, long ifd, TiffFiles files) => files.PagesOf(path).Count is var pages && ifd < pages
        ? new Place(path, (int)ifd)
        : throw TiffStack.Mismatch($"its OME-XML lists more than the {pages} pages of {Path.GetFileName(path)}, which is truncated or was edited");

    private static string UnitOf(XElement pixels, char axis) =>
        (string?)pixels.Attribute($"PhysicalSize{axis}Unit") is { } unit and not OmeXml.Micrometre ? unit : Calibration.Micrometre;

    private sealed record Place(string File, int Page);
}
