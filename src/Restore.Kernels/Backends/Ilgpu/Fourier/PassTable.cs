using ILGPU;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>One pass of butterflies, each on points a stride apart.</summary>
internal readonly record struct Pass(int Radix, Division Stride, int FirstRoot);

/// <summary>The passes from <paramref name="First"/> to before <paramref name="End"/> of a line's transform, worked out by the host.</summary>
/// <param name="Rows">A <see cref="Pass"/> each.</param>
/// <param name="Roots">For each pass, the first twiddle factor of each butterfly in a block. The others are its powers.</param>
/// <param name="First">The first pass to run.</param>
/// <param name="End">One past the last.</param>
internal readonly record struct PassTable(ArrayView<int> Rows, ArrayView<float> Roots, int First, int End)
{
    private const int RowLength = 5;

    public Pass this[int pass]
    {
        get
        {
            int row = pass * RowLength;
            return new(Rows[row], new(Rows[row + 1], Rows[row + 2], Rows[row + 3]), Rows[row + 4]);
        }
    }

    public static PassTable Upload(IlgpuBackend backend, Workspace workspace, Factorisation factors)
    {
        List<int> rows = [];
        List<float> roots = [];
        int span = factors.WorkLength;
        foreach (int radix in factors.Radices)
        {
            // Passes in global memory divide in the usual way.
            int stride = span / radix;
            Division division = stride < Division.Limit ? Division.By(stride) : new(stride, 0, 0);
            rows.AddRange(radix, stride, division.Factor, division.Shift, roots.Count / 2);
            roots.AddRange(Factorisation.Roots(span, stride));
            span = stride;
        }

        // One upload serves both. No buffer may be empty, as that of a line of one point would be.
        ArrayView<float> table = backend.Table(workspace, [.. rows.Select(BitConverter.Int32BitsToSingle), .. roots, 0]);
        return new(table.Cast<int>(), table.SubView(rows.Count), 0, factors.Radices.Length);
    }

    public Complex<Lane1> Root(Pass pass, int butterfly)
    {
        int index = 2 * (pass.FirstRoot + butterfly);
        return new(Roots[index], Roots[index + 1]);
    }
}
