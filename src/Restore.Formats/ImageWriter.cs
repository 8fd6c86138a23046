using System.Runtime.InteropServices;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats;

/// <summary>
/// An image being written under a temporary name. Regions come in any order and from any thread.
/// <see cref="Commit"/> gives it its name; disposing before that leaves nothing.
/// </summary>
internal abstract class ImageWriter(string path, ImageDescription description, SampleEncoding encoding) : IDisposable
{
    private readonly Lock turn = new();
    private readonly SampleEncoder encoder = new(encoding);
    private byte[] samples = [];
    private long written;

    public ImageDescription Description { get; } = description;

    /// <summary>How the output stores its values.</summary>
    public SampleEncoding Encoding { get; } = encoding;

    /// <summary>The version and settings to record, from <see cref="Product.Provenance"/>. Set it before the first write.</summary>
    public string Provenance
    {
        get;
        set => field = written == 0 ? value : throw new InvalidOperationException("The provenance must be set before the first write.");
    } = $"Restore {Product.Version}";

    /// <summary>Whether the image is only being copied, so that all its metadata still holds. Set it before the first write.</summary>
    public bool KeepsValues { get; set; }

    /// <summary>How many values lay beyond the range of the output's type.</summary>
    public long Clipped => encoder.Clipped;

    /// <summary>Whether every value so far was stored as it came.</summary>
    public bool IsExact => encoder.Clipped + encoder.Rounded + encoder.Unmarked == 0;

    /// <summary>What the output lost, clipping included. Complete after <see cref="Commit"/>.</summary>
    public List<string> Warnings { get; } = [];

    protected AtomicFile File { get; } = new(path);

    /// <summary>Whether the output has an alpha channel after its last one.</summary>
    protected virtual bool StoresAlpha => false;

    public void Write(int time, int channel, Volume pixels) => Write(time, channel, Region.All(Description.Shape), pixels);

    public void Write(int time, int channel, Region region, Volume pixels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Shape, region.Size);
        foreach (Region chunk in Chunks.Of(region))
        {
            WriteValues<float>(time, channel, chunk, pixels.Pixels.AsSpan(Chunks.Offset(chunk, region), (int)chunk.Size.Count));
        }
    }

    public void WriteValues<TValue>(int time, int channel, Region region, ReadOnlySpan<TValue> values)
        where TValue : struct, System.Numerics.IFloatingPointIeee754<TValue>
    {
        lock (turn)
        {
            Span<byte> stored = SampleBytes.Scratch(ref samples, values.Length * Encoding.Type.Size());
            if (typeof(TValue) == typeof(float) && Encoding.Type == SampleType.Float32)
            {
                MemoryMarshal.AsBytes(values).CopyTo(stored);
            }
            else
            {
                encoder.Encode(values, stored);
            }

            WriteSamples(time, channel, region, stored);
        }
    }

    /// <summary>Writes samples that already have the output's encoding, and may scramble the span.</summary>
    public void WriteSamples(int time, int channel, Region region, Span<byte> stored)
    {
        Description.CheckInside(time, channel, region);
        lock (turn)
        {
            Store(time, channel, region, stored[..((int)region.Size.Count * Encoding.Type.Size())]);
            written += region.Size.Count;
        }
    }

    public void Commit()
    {
        if (written < Description.Shape.Count * Description.Times * Description.Channels)
        {
            throw new InvalidOperationException($"Part of {File.Path} was never written.");
        }

        if (encoder.Clipped > 0)
        {
            Warn($"{encoder.Clipped} pixels were clipped to the range of {Encoding.Type.Name()}.");
        }

        if (encoder.Unmarked > 0)
        {
            Warn($"{encoder.Unmarked} pixels with no data were written as 0. TIFF, FITS or NumPy of float32 keeps them.");
        }

        if (StoresAlpha)
        {
            AlphaChannel.Copy(this);
        }
        else if (Description.Metadata.Alpha is not null)
        {
            Warn(Description.HasPagePerChannel
                ? "--planes writes no alpha channel, so it was left out."
                : "this format holds no alpha channel, so it was left out. PNG and TIFF keep it.");
        }

        Finish();
        File.Commit();
    }

    public virtual void Dispose() => File.Dispose();

    protected abstract void Store(int time, int channel, Region region, Span<byte> stored);

    /// <summary>Writes whatever follows the pixels.</summary>
    protected abstract void Finish();

    protected void Warn(string warning) => Warnings.Add($"{File.Path}: {warning}");
}
