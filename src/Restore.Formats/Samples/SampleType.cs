namespace Restore.Formats.Samples;

/// <summary>How one value is stored. The integers come first, narrowest first.</summary>
internal enum SampleType
{
    UInt8,
    Int8,
    UInt16,
    Int16,
    UInt32,
    Int32,
    UInt64,
    Int64,
    Float16,
    Float32,
    Float64,
}

internal static class SampleTypes
{
    /// <summary>The top of a converter of so many bits whose counts the type holds; null for floating point.</summary>
    public static double? TopOfBits(this SampleType type, int bits) => type.Kind() switch
    {
        'f' => null,
        'u' when bits >= 8 => Math.Min(Math.ScaleB(1, bits) - 1, type.Greatest()),
        _ => type.Greatest(),
    };

    /// <summary>The type of a kind (u, i or f, as in NumPy) and a size in bytes, if there is one.</summary>
    public static SampleType? Find(char kind, int size)
    {
        for (var type = SampleType.UInt8; type <= SampleType.Float64; type++)
        {
            if (type.Kind() == kind && type.Size() == size)
            {
                return type;
            }
        }

        return null;
    }

    public static int Size(this SampleType type) => type.IsInteger() ? 1 << ((int)type / 2) : 2 << (type - SampleType.Float16);

    public static bool IsInteger(this SampleType type) => type < SampleType.Float16;

    /// <summary>u for unsigned, i for signed and f for floating point.</summary>
    public static char Kind(this SampleType type)
    {
        if (!type.IsInteger())
        {
            return 'f';
        }

        return (int)type % 2 == 0 ? 'u' : 'i';
    }

    public static string Name(this SampleType type) => type.Kind() switch { 'u' => "uint", 'i' => "int", _ => "float" } + 8 * type.Size();

    /// <summary>The bottom of an integer type.</summary>
    public static double Least(this SampleType type) => type.Kind() == 'u' ? 0 : -Math.ScaleB(1, 8 * type.Size() - 1);

    /// <summary>The top of an integer type.</summary>
    public static double Greatest(this SampleType type) => Math.ScaleB(1, 8 * type.Size()) + type.Least() - 1;

    /// <summary>A value of an integer type in digits. A double holds the top of a 64-bit type only roughly.</summary>
    public static string Spell(this SampleType type, double value) => type == SampleType.UInt64 ? $"{(ulong)value}" : $"{(long)value}";

    /// <summary>Whether an integer type has this value.</summary>
    public static bool Holds(this SampleType type, double value) => double.IsInteger(value) && value >= type.Least() && value <= type.Greatest();
}
