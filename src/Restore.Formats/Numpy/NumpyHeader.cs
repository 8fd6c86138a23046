using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Numpy;

/// <summary>The start of a .npy file: a Python dictionary with the type, the order and the shape.</summary>
internal sealed record NumpyHeader(SampleType Type, bool BigEndian, bool FortranOrder, long[] Shape, long DataOffset)
{
    private static readonly char[] ByteOrders = ['<', '>', '|', '='];

    public ComplexSamples? Complex { get; private init; }

    public static NumpyHeader Read(InputFile file)
    {
        byte[] start = file.Read(0, 12);
        (int offset, long length) = start[6] switch
        {
            1 => (10, BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8))),
            2 or 3 => (12, (long)BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8))),
            var version => throw new NotSupportedException($"it has version {version} of the NumPy format. Save it with version 1, 2 or 3"),
        };
        string text = Encoding.Latin1.GetString(file.Read(offset, length));
        string typeName = TypeName(ValueOf(text, "descr"));
        ComplexSamples? complex = ParseComplex(typeName);
        SampleType type = complex is null ? ParseType(typeName) : ComplexSamples.IntensityType;
        string order = ValueOf(text, "fortran_order");
        bool fortran = order.StartsWith("True", StringComparison.Ordinal);
        if (!fortran && !order.StartsWith("False", StringComparison.Ordinal))
        {
            throw new InvalidDataException("its fortran_order is neither True nor False");
        }

        return new NumpyHeader(type, typeName.StartsWith('>'), fortran, ParseShape(ValueOf(text, "shape")), offset + length) { Complex = complex };
    }

    /// <summary>A version 1 header for a little-endian array in C order.</summary>
    public static byte[] Format(SampleType type, long[] shape)
    {
        const int Prefix = 10, Alignment = 64;
        string text = $"{{'descr': '{(type.Size() == 1 ? '|' : '<')}{type.Kind()}{type.Size()}', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        int length = (Prefix + text.Length + Alignment) / Alignment * Alignment - Prefix;
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")];
    }

    // The text after a key's colon, to the end of the header.
    private static string ValueOf(string text, string key)
    {
        int at = Math.Max(text.IndexOf($"'{key}'", StringComparison.Ordinal), text.IndexOf($"\"{key}\"", StringComparison.Ordinal));
        return at >= 0 && text[(at + key.Length + 2)..].TrimStart() is [':', .. var value]
            ? value.TrimStart()
            : throw new InvalidDataException($"its header gives no {key}");
    }

    private static string TypeName(string value) =>
        value is ['\'' or '"', ..] && value.IndexOf(value[0], 1) is > 0 and < 20 and var end ? value[1..end] : "records";

    private static ComplexSamples? ParseComplex(string name) => name.TrimStart(ByteOrders) switch
    {
        "c8" => new(SampleType.Float32),
        "c16" => new(SampleType.Float64),
        _ => null,
    };

    private static SampleType ParseType(string name) => name.TrimStart(ByteOrders) switch
    {
        "b1" or "?" => SampleType.UInt8,
        [var kind, var size] when SampleTypes.Find(kind, size - '0') is { } type => type,
        "c24" or "c32" => throw new NotSupportedException("it holds complex long doubles, whose layout depends on the machine. Save it as complex128"),
        "f12" or "f16" => throw new NotSupportedException("it holds long doubles, whose layout depends on the machine. Save it as float64"),
        _ => throw new NotSupportedException($"it holds {name}, not plain numbers. Save an array of integers or floats"),
    };

    private static long[] ParseShape(string value)
    {
        string[] words = value.StartsWith('(') && value.IndexOf(')') is > 0 and var end
            ? value[1..end].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : throw new InvalidDataException("its shape is not a tuple");
        long[] shape = new long[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            // Python 2 wrote long integers with an L.
            if (!long.TryParse(words[i].TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out shape[i]))
            {
                throw new InvalidDataException("its shape is not a list of lengths");
            }
        }

        return shape.Length switch
        {
            0 => throw new NotSupportedException("it holds one number, not an image. Save an array"),
            1 => [1, shape[0]],
            _ => shape,
        };
    }
}
