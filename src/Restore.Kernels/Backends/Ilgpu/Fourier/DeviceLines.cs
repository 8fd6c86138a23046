using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>
/// Complex lines in one buffer, in sheets of lines. A line's points lie in runs of 2^RunShift neighbours.
/// Where the runs of successive lines follow one another, a tile of lines is read in whole cache lines.
/// </summary>
internal struct DeviceLines
{
    public ArrayView<float> Values;

    /// <summary>The lines in a sheet, and the sheets.</summary>
    public int Count, Sheets;

    public int SheetStep, LineStep, RunStep, RunShift;

    /// <summary>The floats from a real part to its imaginary part; 0 where the values are real.</summary>
    public int ToImaginary;

    public readonly int Index(int sheet, int line, int point) =>
        sheet * SheetStep + line * LineStep + (point >> RunShift) * RunStep + (point & ((1 << RunShift) - 1));

    public readonly Complex<Lane1> Read(int index) => new(Values[index], Values[index + ToImaginary]);

    public readonly Complex<Lane1> ReadFactor(int index) => new(Values[index], ToImaginary == 0 ? 0f : Values[index + ToImaginary]);

    public readonly void Write(int index, Complex<Lane1> value)
    {
        Values[index] = value.Re.Value;
        Values[index + ToImaginary] = value.Im.Value;
    }
}

/// <summary>The indices from <paramref name="Start"/> to before <paramref name="End"/>.</summary>
internal readonly record struct Interval(int Start, int End)
{
    public int Length => End - Start;

    public static Interval Of(Region region, int axis) => new(region.Start(axis), region.End(axis));

    public bool Holds(int index) => (index >= Start) & (index < End);
}
