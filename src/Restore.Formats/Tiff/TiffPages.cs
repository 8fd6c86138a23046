using Restore.Formats.Storage;

namespace Restore.Formats.Tiff;

/// <summary>The chain of directories in a TIFF, and which of them hold the image rather than a thumbnail, a mask or a pyramid level.</summary>
internal sealed class TiffPages
{
    private const int Reduced = 1, Mask = 4;

    private readonly InputFile file;
    private readonly List<long> offsets = [];
    private readonly List<TiffPixels?> kinds = [];
    private TiffPage? latest;

    public TiffPages(InputFile file)
    {
        this.file = file;
        First = TiffDirectory.First(file);
        HashSet<long> seen = [];
        static TiffDirectory? After(TiffDirectory current) => current.NextOffset == 0 ? null : current.At(current.NextOffset);
        for (TiffDirectory? directory = First; directory is not null; directory = After(directory))
        {
            if (!seen.Add(directory.Offset) || offsets.Count == Limits.Planes)
            {
                throw new InvalidDataException("its chain of directories does not end");
            }

            long flags = directory.Integer(TiffTag.NewSubfileType, directory.Integer(TiffTag.SubfileType, 1) == 2 ? Reduced : 0);
            HasMask |= (flags & Mask) != 0;
            offsets.Add(directory.Offset);
            kinds.Add((flags & (Reduced | Mask)) == 0 ? TiffPixels.Of(directory) : null);
        }

        // A pyramid level that was cut out of its file is all there is.
        if (kinds.TrueForAll(kind => kind is null))
        {
            kinds[0] = TiffPixels.Of(First);
        }

        Dictionary<TiffPixels, List<int>> alike = [];
        for (int index = 0; index < kinds.Count; index++)
        {
            if (kinds[index] is not { } kind)
            {
                continue;
            }

            if (!alike.TryGetValue(kind, out List<int>? pages))
            {
                Kinds.Add(alike[kind] = pages = []);
            }

            pages.Add(index);
        }

        long Area(List<int> pages) => (long)kinds[pages[0]]!.Height * kinds[pages[0]]!.Width;
        Main = Kinds[0];
        foreach (List<int> pages in Kinds)
        {
            Main = Area(pages) > Area(Main) ? pages : Main;
        }
    }

    private TiffPages(InputFile file, TiffPages known)
    {
        this.file = file;
        First = TiffDirectory.First(file);
        offsets = known.offsets;
        kinds = known.kinds;
        Kinds = known.Kinds;
        Main = known.Main;
        HasMask = known.HasMask;
    }

    public TiffDirectory First { get; }

    public int Count => offsets.Count;

    /// <summary>The indices of the pages that agree in size and type, for each such kind, in the order of the file.</summary>
    public List<List<int>> Kinds { get; } = [];

    /// <summary>The indices of the pages that hold the image: the largest, until others are chosen.</summary>
    public List<int> Main { get; set; }

    public bool HasMask { get; }

    public TiffPage this[int index]
    {
        get
        {
            if (latest?.Directory.Offset != offsets[index])
            {
                TiffDirectory directory = DirectoryAt(index);
                TiffPixels pixels = kinds[index] ?? TiffPixels.Of(directory);
                pixels.CheckSupported();
                latest = new TiffPage(file, directory, pixels);
            }

            return latest;
        }
    }

    public TiffDirectory DirectoryAt(int index) => First.At(offsets[index]);

    /// <summary>The same pages, in a file that was opened again.</summary>
    public TiffPages In(InputFile reopened) => new(reopened, this);
}
