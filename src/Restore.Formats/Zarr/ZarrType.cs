using System.Globalization;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr;

/// <summary>The type of an array's elements. A complex one has two samples.</summary>
internal sealed record ZarrType(SampleType Sample, bool IsComplex = false)
{
    public int Size => Sample.Size() * (IsComplex ? 2 : 1);

    /// <summary>From a name of Zarr 2, such as &lt;u2, or of Zarr 3, such as uint16.</summary>
    public static ZarrType Parse(Json name) => name.Text switch
    {
        "bool" or [_, 'b', '1'] => new(SampleType.UInt8),
        "complex64" or [_, 'c', '8'] => new(SampleType.Float32, IsComplex: true),
        "complex128" or [_, 'c', '1', '6'] => new(SampleType.Float64, IsComplex: true),
        ['<' or '>' or '|', var kind, var size] when SampleTypes.Find(kind, size - '0') is { } type => new(type),
        var text when Enum.GetValues<SampleType>().Where(type => type.Name() == text).ToArray() is [var type] => new(type),
        _ => throw new NotSupportedException($"it holds {name.Text ?? "records"}, not plain numbers. Save an array of integers or floats"),
    };

    /// <summary>The element that stands for chunks that were never written, in the machine's byte order.</summary>
    public byte[] Fill(Json value)
    {
        if (!value.Exists)
        {
            return new byte[Size];
        }

        if (!IsComplex)
        {
            return SampleOf(value);
        }

        return value.Items is [var real, var imaginary] ? [.. SampleOf(real), .. SampleOf(imaginary)] : [.. SampleOf(value), .. new byte[Size / 2]];
    }

    private byte[] SampleOf(Json value)
    {
        if (value.Text is ['0', 'x', .. var digits] && long.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out long bits))
        {
            return SampleBytes.Of(bits, Sample.Size());
        }

        // A double does not hold every integer of 64 bits.
        if (Sample.IsInteger() && Int128.TryParse(value.Spelling, CultureInfo.InvariantCulture, out Int128 whole) && Sample.Holds((double)whole))
        {
            return SampleBytes.Of((long)whole, Sample.Size());
        }

        double? number = (value.Text ?? value.Spelling) switch
        {
            "NaN" => double.NaN,
            "Infinity" => double.PositiveInfinity,
            "-Infinity" => double.NegativeInfinity,
            "true" => 1,
            "false" => 0,
            _ => value.Number,
        };
        return number is { } known && (!Sample.IsInteger() || Sample.Holds(known))
            ? SampleBytes.Of(known, Sample)
            : throw new InvalidDataException($"its fill value is no {Sample.Name()}");
    }
}
