using Restore.App.Restoring.Maps;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Restoring;

/// <summary>
/// An image that goes with the input, such as a background or a mask. One of its frames, channels or slices may
/// serve all.
/// </summary>
internal sealed class AuxiliaryImage : IDisposable
{
    // Stands for a value that is no set of flags, in the highest bit that leaves a set positive.
    private const long OtherFlag = 1L << 62;

    private readonly ImageReader reader;
    private readonly InputLayout input;

    private AuxiliaryImage(ImageReader reader, InputLayout input)
    {
        this.reader = reader;
        this.input = input;
    }

    public IEnumerable<string> Warnings => reader.Warnings;

    public static AuxiliaryImage? OpenIfNamed(string? path, string role, InputLayout input) =>
        path is null ? null : Open(path, role, input, null);

    public static AuxiliaryImage Open(string path, string role, InputLayout input, string? hdu)
    {
        // The input's axes hold for an image that has as many, and does not fit under their usual names.
        ImageDescription stored = input.Stored;
        ReadOptions options = input.Reading with { Axes = null, Hdu = hdu, Series = null, Sequence = null };
        ImageReader reader = ImageFiles.Open(path, options);
        ImageDescription own = reader.Description;
        if (!Fits(own, stored) && own.Axes.Length == stored.Axes.Length && own.Axes.Length > 2)
        {
            reader.Dispose();
            string axes = input.Reading.Axes ?? stored.Metadata.Fits?.Axes.Replace("1", "") ?? stored.Axes;
            reader = ImageFiles.Open(path, options with { Axes = axes });
        }

        if (!Fits(reader.Description, stored))
        {
            reader.Dispose();
            throw new InvalidInputException(
                $"The {role} {path} is {Size(own)}, but the image is {Size(stored)}. They must match.");
        }

        return new(reader, input);
    }

    /// <summary>A region of a channel as it is restored.</summary>
    public Volume Read(int time, int channel, Region region) =>
        input.Read(channel, region, (stored, part) => ReadStored(time, stored, part));

    /// <summary>The same, as 1 where a pixel has one of these flags and 0 elsewhere.</summary>
    public Volume ReadFlagged(int time, int channel, Region region, long wanted) => input.Read(channel, region, (stored, part) =>
    {
        var flagged = new Volume(part.Size);
        foreach (Region chunk in Chunks.Of(part))
        {
            long[] flags = StoredFlags(time, stored, chunk);
            Span<float> target = flagged.Pixels.AsSpan(Chunks.Offset(chunk, part));
            for (int i = 0; i < flags.Length; i++)
            {
                target[i] = (flags[i] & wanted) != 0 ? 1 : 0;
            }
        }

        return flagged;
    });

    /// <summary>A region of a channel as the input's file has it.</summary>
    public Volume ReadStored(int time, int channel, Region region) =>
        new(region.Size, Served(time, channel, region, ReadValues));

    /// <summary>The same as sets of flags, which float32 would round.</summary>
    public long[] StoredFlags(int time, int channel, Region region) => Served(time, channel, region, ReadFlags);

    public void Dispose() => reader.Dispose();

    private static bool Fits(ImageDescription own, ImageDescription input)
    {
        bool timesFit = own.Times == 1 || own.Times == input.Times;
        bool channelsFit = own.Channels == 1 || own.Channels == input.Channels;
        bool shapeFits = own.Shape == input.Shape || own.Shape == input.Shape with { Depth = 1 };
        return timesFit && channelsFit && shapeFits;
    }

    private static string Size(ImageDescription image) => $"{image.Axes} {string.Join(" x ", image.Lengths(image.Axes))}";

    private T[] Served<T>(int time, int channel, Region region, Func<int, int, Region, T[]> read)
    {
        ImageDescription own = reader.Description;
        time = Math.Min(time, own.Times - 1);
        channel = Math.Min(channel, own.Channels - 1);
        if (region.End(0) <= own.Shape.Depth)
        {
            return read(time, channel, region);
        }

        T[] slice = read(time, channel, region with { Z = 0, Size = region.Size with { Depth = 1 } });
        var stack = new T[region.Size.Count];
        for (int z = 0; z < region.Size.Depth; z++)
        {
            slice.CopyTo(stack, z * slice.Length);
        }

        return stack;
    }

    private float[] ReadValues(int time, int channel, Region region) => reader.Read(time, channel, region).Pixels;

    private long[] ReadFlags(int time, int channel, Region region)
    {
        SampleEncoding encoding = reader.Description.Encoding;
        byte[] samples = new byte[region.Size.Count * encoding.Type.Size()];
        double[] values = new double[region.Size.Count];
        reader.ReadSamples(time, channel, region, samples);
        SampleDecoder.Decode<double>(encoding, samples, values);

        // The top flag of a signed type makes its value negative.
        double wrap = encoding.Type.IsInteger() ? Math.ScaleB(1, 8 * encoding.Type.Size()) : 0;
        return Array.ConvertAll(values, value =>
        {
            double flags = value < 0 ? value + wrap : value;
            return double.IsInteger(flags) && flags is >= 0 and < OtherFlag ? (long)flags : OtherFlag;
        });
    }
}
