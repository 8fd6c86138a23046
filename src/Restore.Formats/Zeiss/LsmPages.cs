using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;

namespace Restore.Formats.Zeiss;

/// <summary>The strips of one page: those of the first channel, then those of the next.</summary>
internal sealed record LsmPage(long[] Offsets, bool IsCompressed, bool HasPredictor);

/// <summary>The pages of an LSM, without their thumbnails. They break TIFF's rules on bit depths, byte counts and offsets.</summary>
internal sealed class LsmPages
{
    public const long Wrap = 1L << 32;

    private const int Uncompressed = 1, Lzw = 5, Differences = 2, Planar = 2;

    public LsmPages(InputFile file, LsmInfo info)
    {
        TiffDirectory first = TiffDirectory.First(file);
        long height = first.Integer(TiffTag.Height, 0), samples = first.Integer(TiffTag.SamplesPerPixel, 1);
        if (info.Channels < 1 || info.Channels > samples || samples > ushort.MaxValue || height is < 1 or > Limits.AxisLength)
        {
            throw new InvalidDataException($"it claims {info.Channels} channels, in pages of {samples} samples and {height} rows");
        }

        if (samples > 1 && first.Integer(TiffTag.PlanarConfiguration, 1) != Planar)
        {
            throw new NotSupportedException("it is an LSM with interleaved channels. Export it as OME-TIFF");
        }

        Height = (int)height;
        StripHeight = (int)(first.Integer(TiffTag.RowsPerStrip, 0) is > 0 and var rows ? Math.Min(rows, height) : height);
        Types = ReadTypes(file, first, info.Channels);
        HashSet<long> seen = [];
        static TiffDirectory? After(TiffDirectory current) => current.NextOffset == 0 ? null : current.At(current.NextOffset);
        for (TiffDirectory? directory = first; directory is not null; directory = After(directory))
        {
            if (!seen.Add(directory.Offset) || All.Count == Limits.Planes)
            {
                throw new InvalidDataException("its chain of directories does not end");
            }

            bool isThumbnail = (directory.Integer(TiffTag.NewSubfileType, 0) & 1) != 0;
            if (!isThumbnail)
            {
                All.Add(ReadPage(directory, info));
            }
        }

        // An acquisition that was stopped leaves pages with no pixels.
        if (All.FindIndex(page => !page.Offsets.AsSpan().ContainsAnyExcept(0)) is >= 0 and var unwritten)
        {
            All.RemoveRange(unwritten, All.Count - unwritten);
        }
    }

    public List<LsmPage> All { get; } = [];

    /// <summary>The type of each channel.</summary>
    public SampleType[] Types { get; }

    public int Height { get; }

    public int StripHeight { get; }

    public int StripsPerChannel => (Height + StripHeight - 1) / StripHeight;

    /// <summary>
    /// Offsets have 32 bits, and start again from 0 at every 4 GiB. Strips were written as they were scanned:
    /// by time, then position, then tile. The pages are listed the other way round.
    /// </summary>
    public void Unwrap(LsmInfo info)
    {
        int inField = (int)Math.Max(1, All.Count / info.Fields), inStack = Math.Max(1, inField / info.Times);
        IEnumerable<int> listed = Enumerable.Range(0, All.Count);
        IEnumerable<int> scanned = listed.OrderBy(page => page % inField / inStack).ThenBy(page => page / inField % info.Positions);
        long previous = 0;
        foreach (int page in scanned)
        {
            long[] offsets = All[page].Offsets;
            for (int i = 0; i < offsets.Length; i++)
            {
                offsets[i] += previous / Wrap * Wrap;
                offsets[i] += offsets[i] < previous ? Wrap : 0;
                previous = offsets[i];
            }
        }
    }

    private static SampleType[] ReadTypes(InputFile file, TiffDirectory first, int channels)
    {
        long[] bits = first.Integers(TiffTag.BitsPerSample) ?? [1];

        // Two depths fit in their tag, but older programs put an offset there all the same.
        if (bits is [var low, var high] && !Array.TrueForAll(bits, depth => depth is 8 or 16 or 32))
        {
            byte[] pair = file.Read(high << 16 | low, 2 * sizeof(ushort));
            bits = [pair.UInt32At(0) & ushort.MaxValue, pair.UInt32At(0) >> 16];
        }

        SampleType[] types = [.. Enumerable.Range(0, channels).Select(channel => TypeOf(bits[Math.Min(channel, bits.Length - 1)]))];
        return types.Contains(SampleType.Float32) && types.Distinct().Count() > 1
            ? throw new NotSupportedException("it is an LSM with both integer and floating-point channels. Export them apart")
            : types;
    }

    private static SampleType TypeOf(long bits) => bits switch
    {
        8 => SampleType.UInt8,
        16 => SampleType.UInt16,
        32 => SampleType.Float32,
        _ => throw new NotSupportedException($"its samples have {bits} bits. Export it with 8 or 16"),
    };

    private LsmPage ReadPage(TiffDirectory directory, LsmInfo info)
    {
        long[] offsets = directory.Integers(TiffTag.StripOffsets) ?? [];
        long strips = (long)info.Channels * StripsPerChannel;
        if (directory.Integer(TiffTag.Width, 0) != info.Width || directory.Integer(TiffTag.Height, 0) != Height || offsets.Length < strips)
        {
            throw new InvalidDataException("a page differs in size from the scan, or does not list all its strips");
        }

        // The LSM 510 names a predictor even where it does not compress.
        long compression = directory.Integer(TiffTag.Compression, Uncompressed);
        long predictor = compression == Lzw ? directory.Integer(TiffTag.Predictor, 1) : 1;
        return compression is Uncompressed or Lzw && (predictor == 1 || (predictor == Differences && Types[0].IsInteger()))
            ? new LsmPage(offsets[..(int)strips], compression == Lzw, predictor == Differences)
            : throw new NotSupportedException($"it is an LSM with compression {compression} and predictor {predictor}. Export it as OME-TIFF");
    }
}
