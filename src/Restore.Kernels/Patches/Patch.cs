using System.Runtime.Intrinsics;
using Row = System.Runtime.Intrinsics.Vector256<float>;

namespace Restore.Kernels.Patches;

using System.Runtime.Intrinsics.X86;

/// <summary>8 x 8 pixels or their cosine coefficients, a vector for each row.</summary>
[InlineArray(Side)]
internal struct Patch
{
    public const int SideShift = 3, Side = 1 << SideShift, Area = Side * Side;

    /// <summary>Ck is half the cosine of k pi / 16.</summary>
    public const float C1 = 0.490392640f, C2 = 0.461939766f, C3 = 0.415734806f, C4 = 0.353553391f,
        C5 = 0.277785117f, C6 = 0.191341716f, C7 = 0.097545161f;

    private Row first;

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public Span<float> Values => System.Runtime.InteropServices.MemoryMarshal.Cast<Row, float>((Span<Row>)this);

    /// <summary>The basis function of a frequency at a pixel, on one axis.</summary>
    public static double Basis(int frequency, int pixel) =>
        Math.Cos((2 * pixel + 1) * frequency * Math.PI / 16) * (frequency == 0 ? C4 : 0.5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(float[] pixels, int corner, int width)
    {
        ref float start = ref Within(pixels, corner, width);
        for (int y = 0; y < Side; y++)
        {
            this[y] = Vector256.LoadUnsafe(ref start, (nuint)(y * width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(float[] pixels, int corner, int width, in Patch weights)
    {
        ref float start = ref Within(pixels, corner, width);
        for (int y = 0; y < Side; y++)
        {
            nuint row = (nuint)(y * width);
            Vector256.MultiplyAddEstimate(this[y], weights[y], Vector256.LoadUnsafe(ref start, row)).StoreUnsafe(ref start, row);
        }
    }

    /// <summary>The orthonormal cosine transform. The coefficients come out transposed: the row is the frequency along x.</summary>
    public void Analyse()
    {
        Columns();
        Transpose();
        Columns();
    }

    public void Synthesise()
    {
        InverseColumns();
        Transpose();
        InverseColumns();
    }

    /// <summary>One check of the bounds for the whole patch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float Within(float[] pixels, int corner, int width) => ref pixels.AsSpan(corner, (Side - 1) * width + Side)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Row Mix(Row a, float p, Row b, float q) => Vector256.MultiplyAddEstimate(a, Vector256.Create(p), b * q);

    [MethodImpl(Hot)]
    private void Columns()
    {
        Row s0 = this[0] + this[7], s1 = this[1] + this[6], s2 = this[2] + this[5], s3 = this[3] + this[4];
        Row d0 = this[0] - this[7], d1 = this[1] - this[6], d2 = this[2] - this[5], d3 = this[3] - this[4];
        this[0] = (s0 + s3 + (s1 + s2)) * C4;
        this[4] = (s0 + s3 - (s1 + s2)) * C4;
        this[2] = Mix(s0 - s3, C2, s1 - s2, C6);
        this[6] = Mix(s0 - s3, C6, s1 - s2, -C2);
        Odd(d0, d1, d2, d3, out this[1], out this[3], out this[5], out this[7]);
    }

    [MethodImpl(Hot)]
    private void InverseColumns()
    {
        Row outer = (this[0] + this[4]) * C4, inner = (this[0] - this[4]) * C4;
        Row p = Mix(this[2], C2, this[6], C6), q = Mix(this[2], C6, this[6], -C2);
        Odd(this[1], this[3], this[5], this[7], out Row d0, out Row d1, out Row d2, out Row d3);
        (this[0], this[7]) = (outer + p + d0, outer + p - d0);
        (this[1], this[6]) = (inner + q + d1, inner + q - d1);
        (this[2], this[5]) = (inner - q + d2, inner - q - d2);
        (this[3], this[4]) = (outer - p + d3, outer - p - d3);
    }

    // The matrix of the odd frequencies is symmetric, so it serves both directions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Odd(Row a, Row b, Row c, Row d, out Row r0, out Row r1, out Row r2, out Row r3)
    {
        r0 = Mix(a, C1, b, C3) + Mix(c, C5, d, C7);
        r1 = Mix(a, C3, b, -C7) - Mix(c, C1, d, C5);
        r2 = Mix(a, C5, b, -C1) + Mix(c, C7, d, C3);
        r3 = Mix(a, C7, b, -C5) + Mix(c, C3, d, -C1);
    }

    [MethodImpl(Hot)]
    private void Transpose()
    {
        if (!Avx.IsSupported)
        {
            Span<float> values = Values;
            for (int y = 1; y < Side; y++)
            {
                for (int x = 0; x < y; x++)
                {
                    (values[y * Side + x], values[x * Side + y]) = (values[x * Side + y], values[y * Side + x]);
                }
            }

            return;
        }

        Quads(this[0], this[1], this[2], this[3], out Row a0, out Row a1, out Row a2, out Row a3);
        Quads(this[4], this[5], this[6], this[7], out Row b0, out Row b1, out Row b2, out Row b3);
        (this[0], this[4]) = (Avx.Permute2x128(a0, b0, 0x20), Avx.Permute2x128(a0, b0, 0x31));
        (this[1], this[5]) = (Avx.Permute2x128(a1, b1, 0x20), Avx.Permute2x128(a1, b1, 0x31));
        (this[2], this[6]) = (Avx.Permute2x128(a2, b2, 0x20), Avx.Permute2x128(a2, b2, 0x31));
        (this[3], this[7]) = (Avx.Permute2x128(a3, b3, 0x20), Avx.Permute2x128(a3, b3, 0x31));
    }

    /// <summary>Transposes the two 4 x 4 blocks of four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Quads(Row a, Row b, Row c, Row d, out Row r0, out Row r1, out Row r2, out Row r3)
    {
        Row acLow = Avx.UnpackLow(a, c), acHigh = Avx.UnpackHigh(a, c), bdLow = Avx.UnpackLow(b, d), bdHigh = Avx.UnpackHigh(b, d);
        r0 = Avx.UnpackLow(acLow, bdLow);
        r1 = Avx.UnpackHigh(acLow, bdLow);
        r2 = Avx.UnpackLow(acHigh, bdHigh);
        r3 = Avx.UnpackHigh(acHigh, bdHigh);
    }
}
