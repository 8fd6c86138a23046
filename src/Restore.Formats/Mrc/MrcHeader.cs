using System.Buffers.Binary;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Mrc;

/// <summary>The part of the header that MRC and DeltaVision share. Axes are counted from 0: columns, rows, sections.</summary>
internal sealed class MrcHeader
{
    public const int Length = 1024;

    private const int ModeAt = 12, IntervalsAt = 28, CellAt = 40, DirectionsAt = 64, ExtensionAt = 92;
    private const int PriismIdAt = 96, MapMarkAt = 208, MachineStampAt = 212;
    private const short PriismId = -16224;
    private const byte BigEndianStamp = 0x11;
    private const int HighestMode = 101;

    private readonly byte[] bytes;

    private MrcHeader(byte[] bytes, bool isBigEndian)
    {
        this.bytes = bytes;
        IsBigEndian = isBigEndian;
    }

    public bool IsBigEndian { get; }

    /// <summary>Files have had it since the year 2000.</summary>
    public bool HasMapMark => bytes.AsSpan(MapMarkAt).StartsWith("MAP"u8);

    public bool IsDeltaVision => Int16(PriismIdAt) == PriismId && !HasMapMark;

    public int Mode => Int32(ModeAt);

    public int ExtensionLength => Int32(ExtensionAt);

    public long DataOffset => ExtensionLength >= 0
        ? Length + (long)ExtensionLength
        : throw new InvalidDataException("its extended header has a negative length");

    private bool HasDirections => Enumerable.Range(0, 3).Select(StatedDirection).Order().SequenceEqual([0, 1, 2]);

    private bool HasSaneSizes => Mode is >= 0 and <= HighestMode && Enumerable.Range(0, 3).All(axis => Count(axis) is > 0 and <= Limits.AxisLength);

    /// <summary>Null if these are not the first bytes of such a file. An old one has no mark, and is known by its sense.</summary>
    public static MrcHeader? Find(ReadOnlySpan<byte> start)
    {
        if (start.Length < Length)
        {
            return null;
        }

        // Machine stamps are often missing or wrong, so they only break a tie.
        byte[] bytes = start[..Length].ToArray();
        bool isStampedBig = bytes[MachineStampAt] == BigEndianStamp;
        MrcHeader[] orders = [new(bytes, isStampedBig), new(bytes, !isStampedBig)];
        return Array.Find(orders, header => header.IsDeltaVision)
            ?? Array.Find(orders, header => header.HasSaneSizes && header.HasDirections)
            ?? Array.Find(orders, header => header.HasSaneSizes && header.HasMapMark);
    }

    public static MrcHeader Read(InputFile file) => Find(file.Read(0, Length)) ?? throw new InvalidDataException("its header makes no sense");

    public int Count(int axis) => Int32(sizeof(int) * axis);

    /// <summary>The side of the cell that a stored axis runs along.</summary>
    public double CellLength(int axis) => Single(CellAt + sizeof(float) * Direction(axis));

    /// <summary>How many pixels that side is cut into.</summary>
    public int Intervals(int axis) => Int32(IntervalsAt + sizeof(int) * Direction(axis));

    public short Int16(int at) =>
        IsBigEndian ? BinaryPrimitives.ReadInt16BigEndian(bytes.AsSpan(at)) : BinaryPrimitives.ReadInt16LittleEndian(bytes.AsSpan(at));

    public int Int32(int at) => (int)SampleBytes.Unsigned(bytes.AsSpan(at, sizeof(int)), IsBigEndian);

    public double Single(int at) => Single(bytes.AsSpan(at));

    /// <summary>The decimal that a float32 in the file's byte order stands for: 0.3, and not 0.30000001.</summary>
    public double Single(ReadOnlySpan<byte> stored)
    {
        float value = IsBigEndian ? BinaryPrimitives.ReadSingleBigEndian(stored) : BinaryPrimitives.ReadSingleLittleEndian(stored);
        return Math.Abs(value) < (float)long.MaxValue ? (double)(decimal)value : double.NaN;
    }

    public NotSupportedException UnknownMode() => new(Mode switch
    {
        3 or 4 => $"it holds a Fourier transform or other complex numbers (mode {Mode}). Transform it back first",
        HighestMode => $"its pixels are packed in 4 bits (mode {Mode}). Save it as bytes",
        _ => $"its pixels are of mode {Mode}, which is not known. Save it as 16-bit integers or floats",
    });

    private int Direction(int axis) => HasDirections ? StatedDirection(axis) : axis;

    // IMOD negates the direction of rows that run downwards.
    private int StatedDirection(int axis) => (int)(Math.Abs((long)Int32(DirectionsAt + sizeof(int) * axis)) - 1);
}
