using Restore.Formats.Samples;

namespace Restore.Formats;

/// <summary>Carries alpha from an input to an output.</summary>
internal static class AlphaChannel
{
    /// <summary>Alpha is a fraction of its type's top, or in floating point of 1 (255 for GDAL), so it alone is rescaled.</summary>
    public static void Copy(ImageWriter writer)
    {
        using ImageReader source = writer.Description.Metadata.Alpha!();
        ImageDescription from = source.Description, to = writer.Description;
        if ((from.Times, from.Shape) != (to.Times, to.Shape))
        {
            throw new InvalidOperationException("The alpha channel belongs to an image of another size.");
        }

        double opaqueFloat = to.Metadata.IsGeoreferenced ? byte.MaxValue : 1;
        double opaque = writer.Encoding.Top ?? opaqueFloat, scale = opaque / (from.Saturation ?? opaqueFloat);
        var encoder = new SampleEncoder(new SampleEncoding(writer.Encoding.Type));
        int most = (int)Math.Min(to.Shape.Count, Chunks.Pixels);
        byte[] samples = new byte[most * sizeof(double)];
        double[] values = new double[most];
        for (int time = 0; time < to.Times; time++)
        {
            foreach (Region chunk in source.Split(Region.All(to.Shape)))
            {
                source.ReadSamples(time, from.Channels, chunk, samples);
                if (from.SampleType != writer.Encoding.Type || (scale != 1 && from.SampleType.Kind() == 'u' && from.SampleType.Size() <= 2))
                {
                    Span<double> part = values.AsSpan(0, (int)chunk.Size.Count);
                    SampleDecoder.Decode(new SampleEncoding(from.SampleType) { Scale = scale }, samples, part);
                    encoder.Encode<double>(part, samples);
                }

                writer.WriteSamples(time, to.Channels, chunk, samples);
            }
        }
    }
}
