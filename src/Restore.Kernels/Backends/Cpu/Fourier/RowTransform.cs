using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>
/// The real transform along x of Width rows at a time. The rows are transposed so that each takes a
/// lane, and their spectra are transposed back into blocks of Width frequencies.
/// </summary>
internal sealed unsafe class RowTransform<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private readonly LineTransform<T> complex;
    private readonly int width, pitch;
    private readonly int[] positions;
    private readonly float[] roots;

    public RowTransform(Shape shape)
    {
        width = shape.Width;
        pitch = Tensor.PitchOf(shape);
        complex = new(IsHalved ? width / 2 : width);
        positions = complex.Factors.Positions();
        roots = Factorisation.Roots(width, width / 4 + 1);
        Frequencies = IsHalved ? width / 2 + 1 : width;
        Blocks = (Frequencies + T.Width - 1) / T.Width;
    }

    public int Frequencies { get; }

    public int Blocks { get; }

    /// <summary>How much larger than the discrete Fourier transform the forward transform is.</summary>
    public float Gain => IsHalved ? 2 : 1;

    public int LineFloats => (Blocks + 1) * T.Width * Point;

    public int WorkFloats => complex.WorkFloats;

    private static int Point => VectorLines<T>.Point;

    // Rows of odd length, which only periodic problems have, are transformed as complex lines in full.
    private bool IsHalved => width % 2 == 0;

    public int FrequencyAt(int position)
    {
        if (position >= Frequencies)
        {
            return -1;
        }

        return position < complex.Factors.Length ? complex.Factors.FrequencyAt(position) : position;
    }

    /// <summary>Transforms rows into a spectrum whose blocks lie <paramref name="blockStep"/> floats apart.</summary>
    [MethodImpl(Hot)]
    public void Forward(float* rows, float* spectrum, nint blockStep, float* line, float* work)
    {
        int pixel = IsHalved ? T.Width : Point;
        if (!IsHalved)
        {
            VectorLines<T>.Clear(line, width * Point);
        }

        VectorLines<T>.Transpose(rows, pitch, T.Width, line, pixel, T.Width * pixel, (width + T.Width - 1) / T.Width);
        complex.Run(line, inverse: false, work);
        if (IsHalved)
        {
            VectorLines<T>.Store(line + width / 2 * Point, VectorLines<T>.Load(line));
            Exchange(line, 1);
        }

        VectorLines<T>.Clear(line + Frequencies * Point, (Blocks * T.Width - Frequencies) * Point);
        VectorLines<T>.Transpose(line, Point, T.Width * Point, spectrum, Point, blockStep, Blocks);
        VectorLines<T>.Transpose(line + T.Width, Point, T.Width * Point, spectrum + T.Width, Point, blockStep, Blocks);
    }

    [MethodImpl(Hot)]
    public void Inverse(float* spectrum, nint blockStep, float* rows, float* line, float* work)
    {
        VectorLines<T>.Transpose(spectrum, Point, blockStep, line, Point, T.Width * Point, Blocks);
        VectorLines<T>.Transpose(spectrum + T.Width, Point, blockStep, line + T.Width, Point, T.Width * Point, Blocks);
        if (IsHalved)
        {
            Exchange(line, -1);
        }

        complex.Run(line, inverse: true, work);
        int pixel = IsHalved ? T.Width : Point;
        VectorLines<T>.Transpose(line, pixel, T.Width * pixel, rows, pitch, T.Width, (width + T.Width - 1) / T.Width);
    }

    [MethodImpl(Hot)]
    private void Exchange(float* line, float direction)
    {
        int half = width / 2;
        for (int k = 0; 2 * k <= half; k++)
        {
            float* lowPoint = line + positions[k] * Point, highPoint = line + (k == 0 ? half : positions[half - k]) * Point;
            Complex<T> low = VectorLines<T>.Load(lowPoint), high = VectorLines<T>.Load(highPoint);
            RealPairs.Exchange<T>(ref low, ref high, roots[2 * k] * direction, roots[2 * k + 1]);
            VectorLines<T>.Store(lowPoint, low);
            VectorLines<T>.Store(highPoint, high);
        }
    }
}
