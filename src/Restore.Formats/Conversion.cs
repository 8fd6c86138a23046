using System.Runtime.InteropServices;
using Restore.Formats.Samples;

namespace Restore.Formats;

/// <summary>Copies an image to another format without passing it through float32.</summary>
internal static class Conversion
{
    private const int ChunkPixels = 1 << 22;

    /// <summary>Refuses to change a value unless a type is asked for. Returns the output's warnings.</summary>
    public static IReadOnlyList<string> Copy(ImageReader reader, string path, WriteOptions options, CancellationToken cancellation)
    {
        ImageDescription image = options.Arrange(reader.Description);
        OutputFormat format = OutputFormat.Of(path);
        bool exact = options.Type is null;
        if (exact && image.Complex is not null)
        {
            throw new InvalidInputException($"{path} cannot hold complex values. Add --type float32 to write their intensity.");
        }

        if (exact && format.IsLossy)
        {
            throw new InvalidInputException($"{path} would not hold the values as they are. Write a .png, or allow the loss with --type uint8.");
        }

        using ImageWriter writer = format.Create(path, image, exact ? format.ExactEncoding(image.Encoding) : format.Encoding(image, options));
        writer.KeepsValues = true;
        string step = exact ? "convert" : $"convert --type {writer.Encoding.Type.Name()}";
        writer.Provenance = image.Metadata.Provenance is { } earlier ? $"{earlier}; {Product.Provenance(step)}" : Product.Provenance(step);

        int most = (int)Math.Min(image.Shape.Count, ChunkPixels);
        bool verbatim = writer.Encoding == image.Encoding;
        byte[] samples = new byte[most * image.SampleType.Size()];
        double[] values = new double[verbatim ? 0 : most];
        for (int volume = 0; volume < image.Times * image.Channels; volume++)
        {
            (int time, int channel) = Math.DivRem(volume, image.Channels);
            foreach (Region chunk in reader.Split(Region.All(image.Shape), ChunkPixels))
            {
                cancellation.ThrowIfCancellationRequested();
                reader.ReadSamples(time, channel, chunk, samples);
                if (verbatim)
                {
                    writer.WriteSamples(time, channel, chunk, samples);
                    continue;
                }

                Span<double> part = values.AsSpan(0, (int)chunk.Size.Count);
                SampleDecoder.Decode(image.Encoding, samples, part);
                writer.WriteValues<double>(time, channel, chunk, part);
                if (exact && !(writer.IsExact && FitInDoubles(image.Encoding, samples, part)))
                {
                    throw new InvalidInputException(
                        $"{path} cannot hold these {image.SampleType.Name()} values as they are. Write a .tif, or allow rounding and clipping with --type.");
                }
            }
        }

        writer.Commit();
        return writer.Warnings;
    }

    private static bool FitInDoubles(SampleEncoding encoding, ReadOnlySpan<byte> samples, ReadOnlySpan<double> values)
    {
        if (encoding.Type is not (SampleType.Int64 or SampleType.UInt64) || encoding.IsScaled)
        {
            return true;
        }

        ReadOnlySpan<long> whole = MemoryMarshal.Cast<byte, long>(samples);
        for (int i = 0; i < values.Length; i++)
        {
            if (Math.Abs(values[i]) >= 1L << 53 && (Int128)values[i] != (encoding.Type == SampleType.Int64 ? whole[i] : (Int128)(ulong)whole[i]))
            {
                return false;
            }
        }

        return true;
    }
}
