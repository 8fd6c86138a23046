namespace Restore.Formats.Storage;

/// <summary>An uncompressed array at an offset in a file, read and written a region at a time.</summary>
internal sealed class RawArray(long start, StoredAxes axes, int sampleSize, bool bigEndian)
{
    private readonly StridedVolume volumes = new([axes.Stride('Z'), axes.Stride('Y'), axes.Stride('X')], sampleSize, bigEndian);

    public long End => start + axes.Count * sampleSize;

    public bool IsColumnMajor => volumes.IsColumnMajor;

    public void Read(InputFile file, int time, int channel, Region region, Span<byte> samples) =>
        volumes.Read(file, Origin(time, channel), region, samples);

    /// <summary>Leaves <paramref name="samples"/> in the file's byte order.</summary>
    public void Write(AtomicFile file, int time, int channel, Region region, Span<byte> samples) =>
        volumes.Write(file, Origin(time, channel), region, samples);

    private long Origin(int time, int channel) => start + axes.Index(time, channel, 0) * sampleSize;
}
