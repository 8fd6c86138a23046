using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

/// <summary>Gathers a picture in memory, since it is compressed as one stream.</summary>
internal abstract class PictureWriter(string path, ImageDescription description, SampleEncoding encoding)
    : ImageWriter(path, description, encoding)
{
    protected int Samples => Description.Channels + (StoresAlpha ? 1 : 0);

    /// <summary>The interleaved samples.</summary>
    protected byte[] Pixels => field ??= new byte[Description.Shape.Count * Samples * Encoding.Type.Size()];

    protected override void Store(int time, int channel, Region region, Span<byte> stored)
    {
        int size = Encoding.Type.Size();
        int width = region.Size.Width;
        for (int y = 0; y < region.Size.Height; y++)
        {
            int first = ((region.Y + y) * Description.Shape.Width + region.X) * Samples + channel;
            SampleBytes.Copy(stored[(y * width * size)..], 1, Pixels.AsSpan(first * size), Samples, width, size);
        }
    }

    /// <summary>Writes the encoder's bytes, with the metadata after the first few.</summary>
    protected void WriteWith(ReadOnlySpan<byte> plain, int headBytes, byte[] metadata)
    {
        File.Write(0, plain[..headBytes]);
        File.Write(headBytes, metadata);
        File.Write(headBytes + metadata.Length, plain[headBytes..]);
    }
}
