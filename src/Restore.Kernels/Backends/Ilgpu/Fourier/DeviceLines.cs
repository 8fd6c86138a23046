using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>A family of complex lines in one buffer. Line l starts at (l / Inner) OuterStep + (l % Inner) InnerStep.</summary>
internal struct DeviceLines
{
    public ArrayView<float> Values;

    /// <summary>How many lines there are.</summary>
    public int Count;

    public int Inner, InnerStep, OuterStep, PointStep;

    /// <summary>The floats from a real part to its imaginary part; 0 where the values are real.</summary>
    public int ToImaginary;

    /// <summary>1 where neighbouring lines lie side by side, so that neighbouring threads should take different lines.</summary>
    public int SideBySide;

    public readonly int Index(int line, int point) => line / Inner * OuterStep + line % Inner * InnerStep + point * PointStep;

    public readonly Complex<Lane1> Read(int index) => new(Values[index], ILGPU.Util.Utilities.Select(ToImaginary == 0, 0f, Values[index + ToImaginary]));

    public readonly void Write(int index, Complex<Lane1> value)
    {
        Values[index] = value.Re.Value;
        Values[index + ToImaginary] = value.Im.Value;
    }

    /// <summary>Which of <paramref name="lines"/> lines a thread takes, so that accesses coalesce.</summary>
    public readonly int LineOf(int thread, int lines, int points) => ILGPU.Util.Utilities.Select(SideBySide == 1, thread % lines, thread / points);

    /// <summary>Which of <paramref name="points"/> points it takes.</summary>
    public readonly int PointOf(int thread, int lines, int points) => ILGPU.Util.Utilities.Select(SideBySide == 1, thread / lines, thread % points);
}

/// <summary>The passes that one group runs in shared memory, on a tile of lines.</summary>
internal struct TilePasses
{
    /// <summary>The points of a line that a tile holds: all of them, or what the passes in global memory left.</summary>
    public int Span;

    public int Length, LinesPerTile;

    /// <summary>The radices, four bits each, the first lowest.</summary>
    public int Radices;

    /// <summary>Steps 0 to Passes - 1 go forward, step Passes multiplies, and the rest go back. These run from FirstStep to before EndStep.</summary>
    public int Passes, FirstStep, EndStep;

    /// <summary>What the multiplier's real and imaginary parts are scaled by.</summary>
    public float ReScale, ImScale;

    // With a mask in place of the remainder, LLVM switches on a 4-bit integer, which Oclgrind runs wrongly.
    public readonly int Radix(int pass) => (Radices >> (4 * pass)) % 16;
}

internal readonly record struct TileArguments(DeviceLines Lines, DeviceLines Multiplier, ArrayView<float> Roots, TilePasses Passes);

internal readonly record struct PassArguments(DeviceLines Lines, ArrayView<float> Roots, int Length, int Span, int Radix, int Inverse);

internal readonly record struct ChirpArguments(DeviceLines Target, DeviceLines Source, ArrayView<float> Chirp, int Kept, int Points, float Sign);

internal readonly record struct ExchangeArguments(DeviceLines Rows, DeviceLines Spectrum, ArrayView<float> Roots, ArrayView<float> Positions, int Half, int Inverse);
