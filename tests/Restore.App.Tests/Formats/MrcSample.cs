using System.Runtime.InteropServices;

namespace Restore.App.Tests;

/// <summary>Builds an MRC or DeltaVision file. Offsets are those of MRC2014 and of Priism's header.</summary>
internal sealed class MrcSample
{
    private readonly byte[] header = new byte[1024];
    private readonly bool bigEndian;
    private byte[] extension = [];

    public MrcSample(int sections, int rows, int columns, int mode, bool bigEndian = false)
    {
        this.bigEndian = bigEndian;
        With(0, columns, rows, sections, mode).With(28, columns, rows, sections).With(64, 1, 2, 3);
    }

    /// <summary>Two wavelengths, with pixels of 100 nm and slices of 300 nm, through an oil lens of NA 1.42.</summary>
    public static MrcSample DeltaVision(int sections, int rows, int columns, short times = 1, short order = 0, bool bigEndian = false) =>
        new MrcSample(sections, rows, columns, 6, bigEndian).With(28, 1, 1, 1).With(40, 0.1f, 0.1f, 0.3f).With<short>(96, -16224)
            .With<short>(162, 10612).With(180, times, order).With<short>(196, 2, 525, 632);

    public MrcSample Marked() => With(208, "MAP "u8.ToArray());

    public MrcSample With<T>(int at, params T[] values)
        where T : struct
    {
        InOrder(values).CopyTo(header, at);
        return this;
    }

    public MrcSample Extended(float[] values)
    {
        extension = InOrder(values);
        return With(92, extension.Length);
    }

    public byte[] Holding<T>(IEnumerable<T> pixels)
        where T : struct => [.. header, .. extension, .. InOrder(pixels.ToArray())];

    private byte[] InOrder<T>(T[] values)
        where T : struct
    {
        byte[] bytes = MemoryMarshal.AsBytes<T>(values).ToArray();
        return bigEndian ? [.. bytes.Chunk(bytes.Length / values.Length).SelectMany(Enumerable.Reverse)] : bytes;
    }
}
