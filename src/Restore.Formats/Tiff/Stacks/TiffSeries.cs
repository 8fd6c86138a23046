using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>Finds the images in a TIFF or an OME set, and reads the description of the one that is chosen.</summary>
/// <param name="file">The file that was named.</param>
/// <param name="files">It, and any others.</param>
/// <param name="options">What the user asked.</param>
/// <param name="choose">The reader's <c>ChooseSeries</c>.</param>
/// <param name="warn">Takes warnings.</param>
internal sealed class TiffSeries(InputFile file, TiffFiles files, ReadOptions options, Func<int, ReadOptions, int> choose, Action<string> warn)
{
    private TiffPages Pages => files.PagesOf(file.Path);

    public TiffStack Read()
    {
        if (!TiffDirectory.IsTiff(file))
        {
            return OmeSet.Of(file) is { Images.Length: > 0 } set
                ? Read(set)
                : throw new NotSupportedException("it is XML that lists no OME-TIFF files. Name an image, or its .companion.ome");
        }

        // A page that we cannot decode is refused here, and not mistaken for a faulty description below.
        _ = Pages[Pages.Main[0]];
        try
        {
            return ReadDescribed();
        }
        catch (NotSupportedException) when (options.Axes is not null && options.Series is null or 1)
        {
            warn("its description does not fit its pages, which are read as they come.");
            bool isImageJ = ImageJStack.Describes(Description(Pages.First));
            return TiffStack.Plain(Pages) with { IsMeasured = isImageJ, InvertsOnlyTheDisplay = isImageJ };
        }
    }

    private static string Description(TiffDirectory directory) =>
        (directory.Text(TiffTag.Description) ?? "").TrimStart('\uFEFF', ' ', '\n', '\r', '\t');

    private TiffStack Read(OmeSet set) => OmeStack.Read(set, set.Images[choose(set.Images.Length, options)], files, options.JoinsOmeSets, warn);

    private TiffStack ReadDescribed()
    {
        OmeSet? set = OmeSet.Of(file, options.JoinsOmeSets);
        if (set is { Images.Length: > 0 })
        {
            return Read(set);
        }

        TiffPages pages = Pages;
        if (set is not null && pages.Main.Count > 1)
        {
            warn("its OME-XML describes no image in this file, so its pages are taken for slices. If they are not, name them with --axes.");
        }

        if (pages.First.Has(TiffTag.ZeissLsmInfo) || pages.First.Has(TiffTag.MetaMorphPlanes) || pages.First.Has(TiffTag.FluoViewHeader))
        {
            warn("its vendor's tags are not read, so planes may be missing or taken for slices. Export it as OME-TIFF.");
        }

        int largest = pages.Main[0];
        pages.Main = Choose(pages);
        string text = Description(pages.DirectoryAt(pages.Main[0]));
        text = text == "" && pages.Main[0] == largest ? Description(pages.First) : text;
        if (ImageJStack.Describes(text))
        {
            return ImageJStack.Read(text, file, pages, warn);
        }

        if (ShapedStack.Describes(text))
        {
            return ShapedStack.Read(text, file, pages);
        }

        return ScanImageHeader.Of(pages.First, text) is { } header ? ScanImageStack.Read(header, pages, warn) : TiffStack.Plain(pages);
    }

    private List<int> Choose(TiffPages pages)
    {
        bool isShaped = ShapedStack.Describes(Description(pages.First));
        List<List<int>> series = isShaped ? [.. pages.Kinds.SelectMany(kind => ShapedStack.Arrays(kind, pages)).OrderBy(each => each[0])] : pages.Kinds;

        // Some programs put an unmarked thumbnail first.
        int largest = series.FindIndex(each => each[0] == pages.Main[0]);
        if (options.Series is null && largest > 0 && series[0].Count == 1)
        {
            warn($"it holds {series.Count} images, and number {largest + 1}, the largest, is read. Choose another with --series.");
            return series[choose(series.Count, options with { Series = largest + 1 })];
        }

        return series[choose(series.Count, options)];
    }
}
