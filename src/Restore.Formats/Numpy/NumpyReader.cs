using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Numpy;

internal sealed class NumpyReader : ImageReader
{
    private readonly RawArray array;

    public NumpyReader(InputFile file, ReadOptions options) : base(file)
    {
        NumpyHeader header = NumpyHeader.Read(file);
        StoredAxes axes = StoredAxes.Resolve(header.Shape, null, options.Axes);
        Description = axes.Describe(new SampleEncoding(header.Type)) with { Complex = header.Complex };
        if (options.Axes is null && header.Shape is [.., _, > 4, 3 or 4])
        {
            Warn($"its last axis has length {header.Shape[^1]} and is read as x. If it holds colours, add --axes {(header.Shape.Length == 3 ? "" : "Z")}YXC.");
        }

        if (header.FortranOrder)
        {
            axes = new StoredAxes(string.Concat(axes.Names.Reverse()), [.. Enumerable.Reverse(axes.Lengths)]);
        }

        array = new RawArray(header.DataOffset, axes, header.Complex?.Size ?? header.Type.Size(), header.BigEndian);
        file.CheckHolds(0, array.End);
    }

    public override ImageDescription Description { get; }

    public override string Format => "NumPy";

    protected override bool IsColumnMajor => array.IsColumnMajor;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        array.Read(File, time, channel, region, destination);
}
