using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

internal sealed class PngWriter(string path, ImageDescription description, SampleEncoding encoding)
    : PictureWriter(path, description, encoding)
{
    protected override bool StoresAlpha => Description.Metadata.Alpha is not null;

    protected override void Finish()
    {
        if (StoresAlpha && Description.Metadata.IsPremultiplied)
        {
            Warn("its colours are multiplied by alpha, which PNG cannot say, so translucent parts will look darker. TIFF keeps this.");
        }

        using var encoded = new MemoryStream();
        PictureCodec.For(Samples, Encoding.Type).EncodePng(Description.Shape, Pixels, encoded);
        byte[] chunks = [.. PngFile.ChunksFor(Description, Provenance).SelectMany(chunk => chunk.ToBytes())];
        WriteWith(encoded.GetBuffer().AsSpan(0, (int)encoded.Length), PngChunk.HeadBytes, chunks);
    }
}
