namespace Restore.Formats.Zeiss;

/// <summary>What a sub-block covers on one axis. A pyramid level stores fewer pixels than it covers.</summary>
internal readonly record struct CziExtent(char Axis, int Start, int Size, int Stored);

/// <summary>A sub-block, as the directory lists it: a box of pixels, which is nearly always one plane or one tile of a plane.</summary>
/// <param name="Position">Where its segment lies.</param>
/// <param name="PixelType">The code of a <see cref="CziPixels"/>.</param>
/// <param name="Compression">The code of its compression.</param>
/// <param name="IsMarkedAsPyramid">Some programs leave the mark out.</param>
/// <param name="Extents">The axis that is stored fastest comes first.</param>
internal sealed record CziBlock(long Position, int PixelType, int Compression, bool IsMarkedAsPyramid, CziExtent[] Extents)
{
    public const int FixedBytes = 32, ExtentBytes = 20;

    private const int PixelTypeAt = 2, PositionAt = 6, PartAt = 14, CompressionAt = 18, PyramidAt = 22, CountAt = 28;
    private const int StartAt = 4, SizeAt = 8, StoredAt = 16, MostAxes = 26;

    public int Width => this['X'].Stored;

    public int Height => this['Y'].Stored;

    public bool IsReduced => Width < this['X'].Size || Height < this['Y'].Size;

    /// <summary>A double, since a damaged entry may claim any number.</summary>
    public double Planes => Extents.Where(extent => extent.Axis is not ('X' or 'Y')).Aggregate(1.0, (planes, extent) => planes * extent.Stored);

    /// <summary>An axis that is not listed has the one index 0.</summary>
    public CziExtent this[char axis]
    {
        get
        {
            foreach (CziExtent extent in Extents)
            {
                if (extent.Axis == axis)
                {
                    return extent;
                }
            }

            return new CziExtent(axis, 0, 1, 1);
        }
    }

    public static CziBlock Read(Stream directory)
    {
        byte[] entry = new byte[FixedBytes];
        directory.ReadExactly(entry);
        if (entry.AsSpan().StartsWith("DE"u8))
        {
            throw new NotSupportedException("its directory has the early schema DE. Save it again in ZEN, or export it as OME-TIFF");
        }

        int count = entry.Int32At(CountAt);
        if (!entry.AsSpan().StartsWith("DV"u8) || count is < 1 or > MostAxes)
        {
            throw new InvalidDataException("an entry of its directory makes no sense");
        }

        CziSegments.CheckPart(entry.Int32At(PartAt));
        byte[] listed = new byte[count * ExtentBytes];
        directory.ReadExactly(listed);
        var extents = new CziExtent[count];
        for (int i = 0; i < count; i++)
        {
            extents[i] = ReadExtent(listed, i * ExtentBytes);
        }

        return new CziBlock(entry.Int64At(PositionAt), entry.Int32At(PixelTypeAt), entry.Int32At(CompressionAt), entry[PyramidAt] != 0, extents);
    }

    /// <summary>The index, on an axis other than x and y, of one of the block's planes.</summary>
    public int IndexOf(int plane, char axis)
    {
        foreach (CziExtent extent in Extents)
        {
            if (extent.Axis == axis)
            {
                return checked(extent.Start + plane % extent.Stored);
            }

            plane /= extent.Axis is 'X' or 'Y' ? 1 : extent.Stored;
        }

        return 0;
    }

    /// <summary>Refuses a block that is not a run of planes, each a run of rows.</summary>
    public void CheckOrder()
    {
        string order = string.Concat(Extents.Where(extent => extent.Stored > 1).Select(extent => extent.Axis));
        string plane = (Width > 1 ? "X" : "") + (Height > 1 ? "Y" : "");
        if (!order.StartsWith(plane, StringComparison.Ordinal) || order.Distinct().Count() != order.Length)
        {
            throw new NotSupportedException($"its sub-blocks are stored in the order {order}, and not row by row. Export it as OME-TIFF");
        }

        if (Extents.Any(extent => extent.Axis is not ('X' or 'Y') && extent.Stored != extent.Size))
        {
            throw new NotSupportedException("its sub-blocks are subsampled on another axis than x and y. Export it as OME-TIFF");
        }
    }

    private static CziExtent ReadExtent(byte[] listed, int at)
    {
        char axis = (char)listed[at];

        // Tiles and scenes are only numbered, and some programs write nonsense for their sizes.
        if (axis is 'M' or 'S')
        {
            return new CziExtent(axis, listed.Int32At(at + StartAt), 1, 1);
        }

        int size = listed.Int32At(at + SizeAt);
        int stored = listed.Int32At(at + StoredAt);
        return char.IsAsciiLetterUpper(axis) && size > 0 && stored >= 0
            ? new CziExtent(axis, listed.Int32At(at + StartAt), size, stored == 0 ? size : stored)
            : throw new InvalidDataException("a sub-block has an axis with no name or no length");
    }
}
