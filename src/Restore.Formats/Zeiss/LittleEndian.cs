using System.Buffers.Binary;

namespace Restore.Formats.Zeiss;

/// <summary>The numbers in Zeiss's records. One that lies outside its record means that the file is damaged.</summary>
internal static class LittleEndian
{
    public static int Int32At(this byte[] record, int at) => BinaryPrimitives.ReadInt32LittleEndian(record.Part(at, sizeof(int)));

    public static uint UInt32At(this byte[] record, int at) => (uint)record.Int32At(at);

    public static long Int64At(this byte[] record, int at) => BinaryPrimitives.ReadInt64LittleEndian(record.Part(at, sizeof(long)));

    public static double DoubleAt(this byte[] record, int at) => BitConverter.Int64BitsToDouble(record.Int64At(at));

    public static ReadOnlySpan<byte> Part(this byte[] record, int at, int count) => at >= 0 && count >= 0 && count <= record.Length - at
        ? record.AsSpan(at, count)
        : throw new InvalidDataException("one of its records is shorter than what it lists");
}
