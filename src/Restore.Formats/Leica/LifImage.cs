using System.Xml.Linq;

namespace Restore.Formats.Leica;

/// <summary>One image in the tree of a LIF project. Its tiles are series of their own.</summary>
internal sealed class LifImage
{
    private readonly XElement element;

    // Those longer than 1, fastest first.
    private readonly LifAxis[] axes;

    private LifImage(XElement element)
    {
        this.element = element;
        axes = [.. Described("Dimensions").Select(LifAxis.Of).Where(axis => axis.Count > 1).OrderBy(axis => axis.Stride)];
        Channels = [.. Described("Channels").OrderBy(channel => LifAxis.Whole(channel, "BytesInc"))];
        Bytes = LifAxis.Whole(element.Element("Memory")!, "Size");
        if (axes is [.., { Kind: not (LifAxisKind.X or LifAxisKind.Y), Stride: > 0 } slowest] && Bytes / slowest.Stride is > 0 and var whole
            && Bytes <= slowest.Reach)
        {
            axes[^1] = slowest with { Count = (int)whole };
            Shortfall = $"the scan of {Name} stopped early, so {whole} of its {slowest.Count} steps are read.";
        }
    }

    public string Name => NameOf(element);

    public string Block => (string?)element.Element("Memory")!.Attribute("MemoryBlockID") ?? "";

    public long Bytes { get; }

    /// <summary>Their descriptions, in the order stored.</summary>
    public XElement[] Channels { get; }

    public IReadOnlyList<LifAxis> Axes => axes;

    /// <summary>A warning, if the block ends before the slowest axis does.</summary>
    public string? Shortfall { get; }

    public int SeriesCount => axes.Where(axis => axis.IsSeries).Aggregate(1, (count, axis) => checked(count * axis.Count));

    /// <summary>The images in the order of the project's tree, through all its folders.</summary>
    public static List<LifImage> All(XElement header, Action<string> warn)
    {
        XElement[] elements = [.. header.Elements("Element").SelectMany(WithChildren)];
        List<LifImage> images = [.. elements.Where(HasPixels).Select(element => new LifImage(element))];
        XElement[] photons = [.. elements.Where(element => element.Element("Data")?.Element("SingleMoleculeDetection") is not null)];
        if (images.Count == 0)
        {
            throw new NotSupportedException(photons.Length > 0
                ? "it holds only FLIM or FCS photon records. Export their intensity from LAS X"
                : "it holds no image with pixels. Save the project again from LAS X");
        }

        if (photons.Length > 0)
        {
            warn($"its FLIM or FCS photon records, such as {NameOf(photons[0])}, are left out.");
        }

        return images;
    }

    public LifAxis Axis(LifAxisKind kind) => axes.FirstOrDefault(axis => axis.Kind == kind) ?? new(kind, 1, 0);

    public XElement? Attachment(string name) =>
        ImageOf(element)!.Elements("Attachment").FirstOrDefault(attachment => (string?)attachment.Attribute("Name") == name);

    /// <summary>Where one of its series starts in its block.</summary>
    public long Offset(int series)
    {
        long offset = 0;
        foreach (LifAxis axis in axes.Where(axis => axis.IsSeries))
        {
            offset += series % axis.Count * axis.Stride;
            series /= axis.Count;
        }

        return offset;
    }

    private static IEnumerable<XElement> WithChildren(XElement element) =>
        element.Elements("Children").Elements("Element").SelectMany(WithChildren).Prepend(element);

    private static string NameOf(XElement element) => $"\"{string.Concat(((string?)element.Attribute("Name") ?? "").Where(letter => !char.IsControl(letter)))}\"";

    private static XElement? ImageOf(XElement element) => element.Element("Data")?.Element("Image");

    private static bool HasPixels(XElement element) => ImageOf(element) is not null && element.Element("Memory")?.Number("Size") > 0;

    private IEnumerable<XElement> Described(string list) => ImageOf(element)!.Elements("ImageDescription").Elements(list).Elements();
}
