using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>
/// Loops over lines of complex vectors. A point is a vector of real parts followed by a vector of
/// imaginary parts, and each lane belongs to a different line.
/// </summary>
[SkipLocalsInit]
internal static unsafe class VectorLines<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    /// <summary>The floats of one point.</summary>
    public static int Point => 2 * T.Width;

    [MethodImpl(Inline)]
    public static Complex<T> Load(float* point) => new(T.Load(point), T.Load(point + T.Width));

    [MethodImpl(Inline)]
    public static void Store(float* point, Complex<T> value)
    {
        T.Store(point, value.Re);
        T.Store(point + T.Width, value.Im);
    }

    /// <summary>Transposes square blocks of Width x Width floats, stepping through the source and the target.</summary>
    [MethodImpl(Hot)]
    public static void Transpose(float* source, nint sourceRow, nint sourceStep, float* target, nint targetRow, nint targetStep, int blocks)
    {
        for (; blocks > 0; blocks--, source += sourceStep, target += targetStep)
        {
            float* to = target;
            for (float* from = source; from < source + T.Width; from += 4, to += 4 * targetRow)
            {
                T a = T.LoadQuads(from, 4 * sourceRow), b = T.LoadQuads(from + sourceRow, 4 * sourceRow);
                T c = T.LoadQuads(from + 2 * sourceRow, 4 * sourceRow), d = T.LoadQuads(from + 3 * sourceRow, 4 * sourceRow);
                T acLow = T.ZipLow(a, c), acHigh = T.ZipHigh(a, c), bdLow = T.ZipLow(b, d), bdHigh = T.ZipHigh(b, d);
                T.Store(to, T.ZipLow(acLow, bdLow));
                T.Store(to + targetRow, T.ZipHigh(acLow, bdLow));
                T.Store(to + 2 * targetRow, T.ZipLow(acHigh, bdHigh));
                T.Store(to + 3 * targetRow, T.ZipHigh(acHigh, bdHigh));
            }
        }
    }

    /// <summary>Copies runs of <paramref name="floats"/> floats, stepping through the source and the target.</summary>
    [MethodImpl(Hot)]
    public static void Copy(float* source, nint sourceStep, float* target, nint targetStep, int runs, nint floats, float scale = 1)
    {
        T factor = scale;
        for (; runs > 0; runs--, source += sourceStep, target += targetStep)
        {
            for (nint i = 0; i < floats; i += T.Width)
            {
                T.Store(target + i, T.Load(source + i) * factor);
            }
        }
    }

    public static void Clear(float* start, nint floats) => System.Runtime.InteropServices.NativeMemory.Clear(start, (nuint)floats * sizeof(float));

    /// <summary>target = scale source h, plus the old target if <paramref name="add"/>. h has split planes; <paramref name="im"/> may be null.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(float* target, float* source, float* re, float* im, int points, float scale, bool conjugate, bool add = false)
    {
        T reScale = scale, imScale = conjugate ? -scale : scale;
        for (nint i = 0; i < points * T.Width; i += T.Width)
        {
            Complex<T> value = Load(source + 2 * i);
            value = im == null ? value * (T.Load(re + i) * reScale) : value.Times(T.Load(re + i) * reScale, T.Load(im + i) * imScale);
            Store(target + 2 * i, add ? value + Load(target + 2 * i) : value);
        }
    }

    /// <summary>target = source times one complex number for each point, the same on every line.</summary>
    [MethodImpl(Hot)]
    public static void MultiplyByTable(float* target, float* source, float* pairs, int points, bool conjugate)
    {
        float sign = conjugate ? -1 : 1;
        for (int i = 0; i < points; i++)
        {
            Store(target + i * Point, Load(source + i * Point).Times(pairs[2 * i], pairs[2 * i + 1] * sign));
        }
    }
}
