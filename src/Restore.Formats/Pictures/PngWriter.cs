using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

/// <summary>Gathers the picture in memory, since PNG compresses it as one stream.</summary>
internal sealed class PngWriter(string path, ImageDescription description, SampleEncoding encoding) : ImageWriter(path, description, encoding)
{
    private byte[]? pixels;

    protected override bool StoresAlpha => Description.Metadata.Alpha is not null;

    private int Samples => Description.Channels + (StoresAlpha ? 1 : 0);

    protected override void Store(int time, int channel, Region region, Span<byte> stored)
    {
        int size = Encoding.Type.Size();
        int width = region.Size.Width;
        pixels ??= new byte[Description.Shape.Count * Samples * size];
        for (int y = 0; y < region.Size.Height; y++)
        {
            int first = ((region.Y + y) * Description.Shape.Width + region.X) * Samples + channel;
            SampleBytes.Copy(stored[(y * width * size)..], 1, pixels.AsSpan(first * size), Samples, width, size);
        }
    }

    protected override void Finish()
    {
        if (StoresAlpha && Description.Metadata.IsPremultiplied)
        {
            Warn("its colours are multiplied by alpha, which PNG cannot say, so translucent parts will look darker. TIFF keeps this.");
        }

        using var encoded = new MemoryStream();
        PictureCodec.For(Samples, Encoding.Type).EncodePng(Description.Shape, pixels!, encoded);
        ReadOnlySpan<byte> plain = encoded.GetBuffer().AsSpan(0, (int)encoded.Length);
        List<byte> head = [.. plain[..PngChunk.HeadBytes]];
        foreach (PngChunk chunk in PngFile.ChunksFor(Description, Provenance))
        {
            head.AddRange(chunk.ToBytes());
        }

        File.Write(0, head.ToArray());
        File.Write(head.Count, plain[PngChunk.HeadBytes..]);
    }
}
