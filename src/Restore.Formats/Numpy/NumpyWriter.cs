using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Numpy;

internal sealed class NumpyWriter : ImageWriter
{
    private readonly byte[] header;
    private readonly RawArray array;

    public NumpyWriter(string path, ImageDescription description, SampleEncoding encoding) : base(path, description, encoding)
    {
        StoredAxes axes = StoredAxes.Of(description, description.Axes);
        header = NumpyHeader.Format(encoding.Type, axes.Lengths);
        array = new RawArray(header.Length, axes, encoding.Type.Size(), bigEndian: false);
    }

    protected override void Store(int time, int channel, Region region, Span<byte> stored) => array.Write(File, time, channel, region, stored);

    protected override void Finish() => File.Write(0, header);
}
