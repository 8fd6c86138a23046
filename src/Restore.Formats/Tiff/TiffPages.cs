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

        // Some programs put an unmarked thumbnail first, so the largest pages count as the image.
        TiffPixels? main = null;
        foreach (TiffPixels? kind in kinds)
        {
            main = kind is not null && (main is null || (long)kind.Height * kind.Width > (long)main.Height * main.Width) ? kind : main;
        }

        for (int index = 0; index < kinds.Count; index++)
        {
            if (kinds[index] == main)
            {
                Main.Add(index);
            }
            else if (kinds[index] is not null)
            {
                Others++;
            }
        }
    }

    public TiffDirectory First { get; }

    public int Count => offsets.Count;

    /// <summary>The indices of the pages that hold the image.</summary>
    public List<int> Main { get; } = [];

    /// <summary>How many pages differ from the image in size or type, without being marked as auxiliary.</summary>
    public int Others { get; }

    public bool HasMask { get; }

    public TiffPage this[int index]
    {
        get
        {
            if (latest?.Directory.Offset != offsets[index])
            {
                TiffDirectory directory = First.At(offsets[index]);
                TiffPixels pixels = kinds[index] ?? TiffPixels.Of(directory);
                pixels.CheckSupported();
                latest = new TiffPage(file, directory, pixels);
            }

            return latest;
        }
    }
}
