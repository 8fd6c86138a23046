using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>A multiplier for each point of some lines, with what its real and imaginary parts are scaled by.</summary>
internal readonly record struct LineFactors(DeviceLines Lines, float ReScale, float ImScale);

/// <summary>Launches the complex transforms along one axis, in place and unscaled.</summary>
internal sealed class DeviceAxis
{
    // Lines that lie side by side are tiled at least this many at a time, so that accesses coalesce.
    private const int CoalescedLines = 8;

    // The radices of a tile's passes are packed into one integer.
    private const int BitsPerRadix = 4;

    private readonly IlgpuBackend backend;
    private readonly Workspace workspace;
    private readonly ArrayView<float> roots, chirp, chirpSpectrum;
    private ArrayView<float> work;

    public DeviceAxis(IlgpuBackend backend, Workspace workspace, int length)
    {
        this.backend = backend;
        this.workspace = workspace;
        Factors = new(length);
        roots = backend.Table(workspace, Factorisation.Roots(Factors.WorkLength, Factors.WorkLength));
        if (Factors.UsesChirp)
        {
            chirp = backend.Table(workspace, Factors.Chirp());
            chirpSpectrum = backend.Table(workspace, Factors.ChirpSpectrum());
        }
    }

    public Factorisation Factors { get; }

    public void Transform(DeviceLines lines, bool inverse)
    {
        if (Factors.UsesChirp)
        {
            Bluestein(lines, inverse ? -1 : 1);
        }
        else if (Factors.Length > 1)
        {
            Passes(lines, !inverse, null, inverse);
        }
    }

    /// <summary>Forward, product and back in one trip through shared memory, for a length that needs no chirp.</summary>
    public void Filter(DeviceLines lines, LineFactors factors) => Passes(lines, true, factors, true);

    private void Bluestein(DeviceLines lines, float sign)
    {
        long plane = (long)lines.Count * Factors.WorkLength;
        if (work.Length < 2 * plane)
        {
            work = ((DeviceStorage)workspace.Reserve(2 * plane)).View;
        }

        var padded = new DeviceLines
        {
            Values = work,
            Count = lines.Count,
            Inner = 1,
            OuterStep = 1,
            PointStep = lines.Count,
            ToImaginary = (int)plane,
            SideBySide = 1,
        };
        var filter = new DeviceLines { Values = chirpSpectrum, Inner = 1, PointStep = 2, ToImaginary = 1 };
        Chirp(padded, lines, Factors.WorkLength, sign);
        Filter(padded, new(filter, 1, sign));
        Chirp(lines, padded, Factors.Length, sign);
    }

    private void Chirp(DeviceLines target, DeviceLines source, int points, float sign) =>
        backend.Queue.Launch(FourierKernels.Chirp, target.Count * points, new ChirpArguments(target, source, chirp, Factors.Length, points, sign));

    private void Passes(DeviceLines lines, bool forward, LineFactors? factors, bool inverse)
    {
        int[] radices = Factors.Radices;
        int span = Factors.WorkLength, outer = 0;
        for (; span > FourierKernels.TilePoints / (lines.SideBySide == 1 ? CoalescedLines : 1); span /= radices[outer++])
        {
            if (forward)
            {
                Pass(lines, span, radices[outer], inverse: 0);
            }
        }

        var passes = new TilePasses { Span = span, Length = Factors.WorkLength, Passes = radices.Length - outer };
        passes.LinesPerTile = Math.Min(lines.Count, FourierKernels.TilePoints / span);

        // Rows are loaded a tile's width apart in shared memory, and an odd width spreads them over its banks.
        passes.LinesPerTile = lines.SideBySide == 1 ? passes.LinesPerTile : (passes.LinesPerTile - 1) | 1;
        passes.FirstStep = forward ? 0 : passes.Passes + 1;
        passes.EndStep = inverse ? 2 * passes.Passes + 1 : passes.Passes;
        passes.ReScale = factors?.ReScale ?? 0;
        passes.ImScale = factors?.ImScale ?? 0;
        for (int i = outer; i < radices.Length; i++)
        {
            passes.Radices |= radices[i] << (BitsPerRadix * (i - outer));
        }

        int groups = (lines.Count + passes.LinesPerTile - 1) / passes.LinesPerTile * (Factors.WorkLength / span);
        Action<TileArguments> tile = FourierKernels.Tile;
        backend.Queue.Launch(tile, groups * backend.Queue.GroupSize(tile), new(lines, factors?.Lines ?? lines, roots, passes));
        while (inverse && outer > 0)
        {
            span *= radices[--outer];
            Pass(lines, span, radices[outer], inverse: 1);
        }
    }

    private void Pass(DeviceLines lines, int span, int radix, int inverse)
    {
        int butterflies = lines.Count * (Factors.WorkLength / radix);
        backend.Queue.Launch(FourierKernels.Pass, butterflies, new PassArguments(lines, roots, Factors.WorkLength, span, radix, inverse));
    }
}
