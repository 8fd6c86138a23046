using System.Xml.Linq;
using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>The OME-XML that describes a file, wherever it is kept, and the files among which it spreads its planes.</summary>
internal sealed class OmeSet
{
    private readonly string named;
    private readonly XElement root;
    private readonly Func<XElement, bool> isNamedFile;
    private readonly Dictionary<string, string> paths = [];

    private OmeSet(string named, string? uuid, string holder, XElement root, bool isCompanion)
    {
        this.named = named;
        this.root = root;
        Holder = holder;
        XElement[] files = [.. root.Descendants().Where(element => element.Name.LocalName == "UUID")];

        // Files get renamed, so the UUID is trusted first, unless a careless program gave it to several.
        bool HasUuid(XElement file) => file.Value.Trim() == uuid;
        bool HasName(XElement file) => file.Text("FileName") == Path.GetFileName(named);
        static bool AreOne(IEnumerable<XElement> files) => files.DistinctBy(file => (file.Value, file.Text("FileName"))).Count() == 1;
        if (isCompanion)
        {
            isNamedFile = _ => false;
        }
        else if (files.Where(HasUuid).Select(file => file.Text("FileName")).OfType<string>().Distinct().Count() <= 1 && files.Any(HasUuid))
        {
            isNamedFile = HasUuid;
        }
        else
        {
            isNamedFile = holder == named && AreOne(files) ? _ => true : HasName;
        }

        // An image with no TiffData can only mean the pages from the first on, so no second one can.
        XElement[] all = [.. root.Children("Image").SelectMany(image => image.Children("Pixels"))];
        XElement[] placed = [.. all.Where(pixels => pixels.Children("TiffData").Any())];
        XElement[] own = [.. placed.Where(pixels => pixels.Children("TiffData").Any(IsInNamedFile))];
        XElement[] unplaced = isCompanion ? [] : [.. all.Take(1)];
        Images = new[] { own, placed }.FirstOrDefault(images => images.Length > 0) ?? unplaced;
    }

    /// <summary>The file that holds the XML.</summary>
    public string Holder { get; }

    /// <summary>The Pixels elements of the images that the named file has a part in; of all, if it holds only their description.</summary>
    public XElement[] Images { get; }

    /// <summary>Null for a TIFF with no OME-XML.</summary>
    /// <param name="file">A TIFF or a companion file.</param>
    /// <param name="joins">Whether XML that is kept in another file is looked up.</param>
    public static OmeSet? Of(InputFile file, bool joins = true)
    {
        if (XmlOf(file) is not { } root)
        {
            return null;
        }

        string? uuid = root.Text("UUID");
        if (!joins || root.Children("BinaryOnly").FirstOrDefault()?.Text("MetadataFile") is not { } name)
        {
            return new OmeSet(file.Path, uuid, file.Path, root, !TiffDirectory.IsTiff(file));
        }

        string holder = Existing(Beside(file.Path, name));
        using InputFile other = InputFile.Open(holder);
        XElement shared = XmlOf(other) ?? throw TiffStack.Mismatch($"its OME-XML should be in {holder}, which holds none");
        var set = new OmeSet(file.Path, uuid, holder, shared, isCompanion: false);
        return set.Images.SelectMany(pixels => pixels.Children("TiffData")).Any(set.IsInNamedFile)
            ? set
            : throw TiffStack.Mismatch($"its OME-XML should be in {holder}, which does not list it");
    }

    /// <summary>Whether a file starts as XML does.</summary>
    public static bool MayBeCompanion(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> text = start.StartsWith("\uFEFF"u8) ? start["\uFEFF"u8.Length..] : start;
        return text.StartsWith("<?xml"u8) || text.StartsWith("<OME"u8);
    }

    public static string Existing(string path) => File.Exists(path) ? path : throw new NotSupportedException(
        $"it is part of an OME set, whose file {path} is missing. Put it there, or read one TIFF's pages as they come with --axes (ZYX, or YX for one)");

    public bool IsInNamedFile(XElement tiffData) => tiffData.Children("UUID").FirstOrDefault() is { } file ? isNamedFile(file) : Holder == named;

    /// <summary>The path of the file that holds the planes of a TiffData element.</summary>
    public string FileOf(XElement tiffData)
    {
        if (IsInNamedFile(tiffData))
        {
            return named;
        }

        if (tiffData.Children("UUID").FirstOrDefault() is not { } file)
        {
            return Holder;
        }

        string name = file.Text("FileName") ?? throw TiffStack.Mismatch("its OME-XML puts planes in another file, and gives no FileName");
        return paths.TryGetValue(name, out string? path) ? path : paths[name] = Beside(Holder, name);
    }

    /// <summary>The files that hold these images.</summary>
    public IEnumerable<string> FilesOf(IEnumerable<XElement> images) => images.SelectMany(pixels => pixels.Children("TiffData")).Select(FileOf).Distinct();

    /// <summary>The images of the set in which the named file has no part.</summary>
    public IEnumerable<XElement> OtherImages() => root.Children("Image").SelectMany(image => image.Children("Pixels")).Except(Images);

    private static XElement? XmlOf(InputFile file)
    {
        bool isTiff = TiffDirectory.IsTiff(file);
        string? stored = isTiff
            ? TiffDirectory.First(file).Text(TiffTag.Description)
            : new TiffField(TiffTag.Description, TiffType.Ascii, file.Read(0, file.Length)).Text();
        string text = (stored ?? "").TrimStart('\uFEFF', ' ', '\n', '\r', '\t');
        bool namesOme = text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME", StringComparison.Ordinal);
        return text.StartsWith('<') && namesOme && OmeXml.Parse(text) is { Name.LocalName: "OME" } root ? root : null;
    }

    // A link may lead only to where the naming file itself lies, as when a workflow links a whole set into its own folder.
    private static string Beside(string naming, string name)
    {
        string[] steps = [.. name.Split('/', '\\').Where(step => step != ".")];
        bool leaves = steps.Length == 0 || steps.Any(step => step is "" or ".." || step.Contains('\0') || Path.IsPathRooted(step));
        string path = Path.Combine([Path.GetDirectoryName(naming) ?? "", .. steps]);
        string[] folders = [Path.GetDirectoryName(Path.GetFullPath(naming))!, Path.GetDirectoryName(FileIdentity.RealPath(naming))!];
        return !leaves && folders.Any(folder => FileIdentity.Holds(FileIdentity.RealPath(folder), FileIdentity.RealPath(path)))
            ? path
            : throw new NotSupportedException($"its OME-XML names '{name}', which lies outside its own folder. Keep all files of a set in one folder");
    }
}
