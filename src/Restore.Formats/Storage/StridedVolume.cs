using Restore.Formats.Samples;

namespace Restore.Formats.Storage;

/// <summary>Uncompressed volumes in a file, each found by its origin: the offset of its first pixel.</summary>
/// <param name="strides">The samples from one pixel to the next along z, y and x. At most one is 0.</param>
/// <param name="sampleSize">In bytes.</param>
/// <param name="bigEndian">The file's byte order.</param>
internal sealed class StridedVolume(long[] strides, int sampleSize, bool bigEndian)
{
    // A gap this small costs less to read through than a second call does.
    private const int GapBytes = 4096;
    private const int BufferBytes = 1 << 20;

    private byte[] buffer = [];

    public bool IsColumnMajor => strides[2] > Math.Max(strides[0], strides[1]);

    public void Read(InputFile file, long origin, Region region, Span<byte> samples)
    {
        foreach (Run run in Runs(origin, region, GapBytes))
        {
            if (run.IsPacked)
            {
                file.Read(run.Offset, samples.Slice(run.Index * sampleSize, run.Bytes));
                continue;
            }

            Span<byte> stored = SampleBytes.Scratch(ref buffer, run.Bytes);
            file.Read(run.Offset, stored);
            for (int line = 0; line < run.Lines.Count; line++)
            {
                SampleBytes.Copy(stored[(line * run.Lines.InFile * sampleSize)..], run.Along.InFile,
                    samples[((run.Index + line * run.Lines.InRegion) * sampleSize)..], run.Along.InRegion, run.Along.Count, sampleSize);
            }
        }

        SampleBytes.Reorder(samples, sampleSize, bigEndian);
    }

    /// <summary>Leaves <paramref name="samples"/> in the file's byte order.</summary>
    public void Write(AtomicFile file, long origin, Region region, Span<byte> samples)
    {
        SampleBytes.Reorder(samples, sampleSize, bigEndian);
        foreach (Run run in Runs(origin, region, GapBytes / 4))
        {
            if (run.IsPacked)
            {
                file.Write(run.Offset, samples.Slice(run.Index * sampleSize, run.Bytes));
                continue;
            }

            Span<byte> stored = SampleBytes.Scratch(ref buffer, run.Bytes);
            file.Read(run.Offset, stored);
            for (int line = 0; line < run.Lines.Count; line++)
            {
                SampleBytes.Copy(samples[((run.Index + line * run.Lines.InRegion) * sampleSize)..], run.Along.InRegion,
                    stored[(line * run.Lines.InFile * sampleSize)..], run.Along.InFile, run.Along.Count, sampleSize);
            }

            file.Write(run.Offset, stored);
        }
    }

    // Covers a region with stretches of the file, each some lines along the axis that is stored fastest.
    private IEnumerable<Run> Runs(long origin, Region region, int gapBytes)
    {
        Shape size = region.Size;
        int[] inRegion = [size.Height * size.Width, size.Width, 1];
        int fast = Fastest(-1);
        int middle = Fastest(fast);
        int slow = 3 - fast - middle;
        long first = region.Z * strides[0] + region.Y * strides[1] + region.X * strides[2];
        int most = BufferBytes / sampleSize;
        int along = (int)Math.Clamp(most / strides[fast], 1, size[fast]);
        bool joined = along == size[fast] && (strides[middle] - along * strides[fast]) * sampleSize <= gapBytes;
        int lines = joined ? (int)Math.Clamp(most / strides[middle], 1, size[middle]) : 1;
        for (int k = 0; k < size[slow]; k++)
        {
            for (int j = 0; j < size[middle]; j += lines)
            {
                for (int i = 0; i < size[fast]; i += along)
                {
                    Steps a = StepsOn(fast, Math.Min(along, size[fast] - i)), b = StepsOn(middle, Math.Min(lines, size[middle] - j));
                    yield return new Run(
                        origin + (first + k * strides[slow] + j * strides[middle] + i * strides[fast]) * sampleSize,
                        ((a.Count - 1) * a.InFile + (b.Count - 1) * b.InFile + 1) * sampleSize,
                        k * inRegion[slow] + j * inRegion[middle] + i * inRegion[fast],
                        a,
                        b);
                }
            }
        }

        Steps StepsOn(int axis, int count) => count > 1 ? new(count, (int)strides[axis], inRegion[axis]) : new(1, 1, 1);
    }

    private int Fastest(int except)
    {
        int best = -1;
        for (int axis = 2; axis >= 0; axis--)
        {
            bool isCandidate = axis != except && strides[axis] > 0;
            if (isCandidate && (best < 0 || strides[axis] < strides[best]))
            {
                best = axis;
            }
        }

        return best;
    }

    private readonly record struct Steps(int Count, int InFile, int InRegion);

    private sealed record Run(long Offset, int Bytes, int Index, Steps Along, Steps Lines)
    {
        public bool IsPacked =>
            Along is { InFile: 1, InRegion: 1 } && (Lines.Count == 1 || (Lines.InFile == Along.Count && Lines.InRegion == Along.Count));
    }
}
