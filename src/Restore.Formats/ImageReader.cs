using System.Runtime.InteropServices;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats;

/// <summary>An open image. Any thread may read from it; reads take turns.</summary>
/// <remarks>
/// Inside a format, damage is an <see cref="InvalidDataException"/> and a feature we lack is a
/// <see cref="NotSupportedException"/>. <see cref="ReadErrors"/> words both for the user.
/// </remarks>
internal abstract class ImageReader(InputFile file) : IDisposable
{
    private readonly Lock turn = new();
    private byte[] samples = [];
    private byte[] values = [];
    private byte[] pairs = [];

    public abstract ImageDescription Description { get; }

    /// <summary>The format's name, for people.</summary>
    public abstract string Format { get; }

    /// <summary>What the user should know about how the file was read.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Whether a region costs no more than its pixels, since nothing around it must be decoded.</summary>
    public virtual bool ReadsAnyRegionQuickly => false;

    /// <summary>How many images the file holds: scenes, positions or tiles.</summary>
    public int SeriesCount { get; private set; } = 1;

    protected InputFile File { get; } = file;

    /// <summary>Whether z runs faster in the file than x does.</summary>
    protected virtual bool IsColumnMajor => false;

    /// <summary>The size of a compressed tile or chunk, if the file has such tiles.</summary>
    protected virtual Shape? Tile => null;

    public Volume Read(int time, int channel) => Read(time, channel, Region.All(Description.Shape));

    /// <summary>The values of a region. No-data pixels and infinities become NaN.</summary>
    public Volume Read(int time, int channel, Region region)
    {
        Description.CheckInside(time, channel, region);
        var volume = new Volume(region.Size);
        lock (turn)
        {
            foreach (Region chunk in Split(region))
            {
                int count = (int)chunk.Size.Count, offset = Chunks.Offset(chunk, region);
                if (Chunks.IsContiguous(chunk, region))
                {
                    ReadValues(time, channel, chunk, volume.Pixels.AsSpan(offset, count));
                    continue;
                }

                Span<float> part = MemoryMarshal.Cast<byte, float>(SampleBytes.Scratch(ref values, count * sizeof(float)));
                ReadValues(time, channel, chunk, part);
                (_, int height, int width) = chunk.Size;
                for (int row = 0; row < chunk.Size.Rows; row++)
                {
                    int start = offset + (row / height * region.Size.Height + row % height) * region.Size.Width;
                    part.Slice(row * width, width).CopyTo(volume.Pixels.AsSpan(start));
                }
            }
        }

        return volume;
    }

    /// <summary>Cuts a region into the pieces that are quickest to read.</summary>
    public virtual IEnumerable<Region> Split(Region region, int pixels = Chunks.Pixels) =>
        Tile is { } tile ? Chunks.OfTiles(region, tile, pixels) : Chunks.Of(region, IsColumnMajor, pixels);

    /// <summary>The samples of a region as stored, in the order z, y, x and in the machine's byte order.</summary>
    public void ReadSamples(int time, int channel, Region region, Span<byte> destination)
    {
        try
        {
            lock (turn)
            {
                FillOrSquare(time, channel, region, destination[..((int)region.Size.Count * Description.SampleType.Size())]);
            }
        }
        catch (Exception error) when (ReadErrors.Explain(File.Path, error) is { } explained)
        {
            throw explained;
        }
    }

    public virtual void Dispose() => File.Dispose();

    /// <summary>Of a complex file it gives the pairs.</summary>
    protected abstract void Fill(int time, int channel, Region region, Span<byte> destination);

    protected void Warn(string warning) => Warnings.Add($"{File.Path}: {warning}");

    /// <summary>The index, from 0, of the image to read among so many.</summary>
    protected int ChooseSeries(int count, ReadOptions options)
    {
        SeriesCount = count;
        if (options.Series is null && count > 1)
        {
            Warn($"it holds {count} images, and the first is read. Choose another with --series.");
        }

        return options.Series > count ? throw NoSuchSeries(count, options) : (options.Series ?? 1) - 1;
    }

    public static NotSupportedException NoSuchSeries(int count, ReadOptions options) =>
        new($"it holds {count} image{(count == 1 ? "" : "s")}, so there is no --series {options.Series}");

    /// <summary>For formats whose axes are never in doubt: --axes may only agree with them.</summary>
    protected void KeepOwnAxes(ReadOptions options)
    {
        if (options.Axes is { } axes && !axes.Equals(Description.Axes, StringComparison.OrdinalIgnoreCase))
        {
            throw new NotSupportedException($"it names its own axes, {Description.Axes}. Leave out --axes, or convert it to TIFF first");
        }
    }

    private void FillOrSquare(int time, int channel, Region region, Span<byte> destination)
    {
        if (Description.Complex is not { } complex)
        {
            Fill(time, channel, region, destination);
            return;
        }

        Span<byte> stored = SampleBytes.Scratch(ref pairs, (int)region.Size.Count * complex.Size);
        Fill(time, channel, region, stored);
        complex.ToIntensities(stored, destination);
    }

    private void ReadValues(int time, int channel, Region chunk, Span<float> destination)
    {
        SampleEncoding encoding = Description.Encoding;
        Span<byte> stored = SampleBytes.Scratch(ref samples, destination.Length * encoding.Type.Size());
        ReadSamples(time, channel, chunk, stored);
        if (SampleDecoder.Decode(encoding, stored, destination) > 0)
        {
            throw new InvalidInputException($"{File.Path} holds values beyond 3.4e38, the limit of float32. Scale them down, or set them to NaN.");
        }

        if (!encoding.Type.IsInteger())
        {
            SampleDecoder.InfinitiesToNaN(destination);
        }
    }
}
