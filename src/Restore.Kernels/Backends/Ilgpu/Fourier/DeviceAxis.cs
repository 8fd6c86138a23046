using ILGPU;
using ILGPU.Algorithms;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>Launches the complex transforms along one axis, in place and unscaled.</summary>
internal sealed class DeviceAxis
{
    // The floats in a sector, the least that a GPU reads from its memory.
    private const int SectorFloats = 8;

    private readonly IlgpuBackend backend;
    private readonly Workspace workspace;
    private readonly ArrayView<float> chirp, chirpSpectrum;
    private ArrayView<float> work;

    public DeviceAxis(IlgpuBackend backend, Workspace workspace, int length)
    {
        this.backend = backend;
        this.workspace = workspace;
        Factors = new(length);
        Passes = PassTable.Upload(backend, workspace, Factors);
        if (Factors.UsesChirp)
        {
            chirp = backend.Table(workspace, Factors.Chirp());
            chirpSpectrum = backend.Table(workspace, Factors.ChirpSpectrum());
        }
    }

    public Factorisation Factors { get; }

    public PassTable Passes { get; }

    /// <summary>Whether a tile takes whole lines of so many parts. Only then may lines hold or want less than all their points.</summary>
    public bool FitsTile(int parts = 1) => !Factors.UsesChirp && parts * Factors.Length <= TileMemory.MostPoints(backend);

    public SparseLines Whole(DeviceLines lines) => new(lines, new(0, Factors.WorkLength), new(0, Factors.WorkLength));

    public void Transform(SparseLines lines, bool inverse)
    {
        if (Factors.UsesChirp)
        {
            Bluestein(lines.Lines, inverse ? -1 : 1);
        }
        else
        {
            Run(Job(lines), forward: !inverse, inverse);
        }
    }

    /// <summary>Forward, product and back in one trip through shared memory, for a length that needs no chirp.</summary>
    public void Filter(SparseLines lines, LineFactors factors) =>
        Run(Job(lines) with { Factors = factors, Multiplies = 1 }, forward: true, inverse: true);

    /// <summary>The same for <see cref="FourierPlan.Couple"/>, where a tile takes two parts.</summary>
    public void Couple(SparseLines own, SparseLines coupled, DeviceLines transfer, LineFactors factors) =>
        Run(Job(own) with { Factors = factors, Multiplies = 1, Coupled = coupled, Transfer = transfer, Parts = 2 }, forward: true, inverse: true);

    // The driver wants a real buffer also where nothing is read.
    private static TileArguments Job(SparseLines lines) =>
        new() { Own = lines, Coupled = lines, Transfer = lines.Lines, Factors = new(lines.Lines, 0, 0), Parts = 1 };

    private void Run(TileArguments job, bool forward, bool inverse)
    {
        DeviceLines lines = job.Own.Lines;
        int globalPasses = 0;
        job.Span = Factors.WorkLength;
        while (job.Span > TileMemory.MostPoints(backend))
        {
            job.Span /= Factors.Radices[globalPasses++];
        }

        for (int pass = 0; forward && pass < globalPasses; pass++)
        {
            GlobalPass(lines, pass, inverse: false);
        }

        PassTable none = Passes with { End = 0 };
        job.Forward = forward ? Passes with { First = globalPasses } : none;
        job.Inverse = inverse ? Passes with { First = globalPasses } : none;
        LaunchTiles(job);
        for (int pass = globalPasses - 1; inverse && pass >= 0; pass--)
        {
            GlobalPass(lines, pass, inverse: true);
        }
    }

    private void LaunchTiles(TileArguments job)
    {
        DeviceLines lines = job.Own.Lines;
        int linesInSector = Math.Max(1, SectorFloats >> lines.RunShift);
        int points = TileMemory.PointsFor(backend, job.Parts * job.Span * linesInSector);
        int most = points / (job.Parts * job.Span);

        // Tiles of even size that begin on a sector, as far as there is room.
        int unit = Math.Min(linesInSector, 1 << int.Log2(most));
        job.TilesInSheet = XMath.DivRoundUp(lines.Count, most / unit * unit);
        int linesInTile = XMath.DivRoundUp(lines.Count, job.TilesInSheet * unit) * unit;
        job.Lines = Division.By(linesInTile);
        job.Width = Division.By(linesInTile * job.Parts);
        job.Segments = Factors.WorkLength / job.Span;
        Action<TileArguments> entryPoint = points == SmallTile.Points ? LineKernels.Tile<SmallTile> : LineKernels.Tile<LargeTile>;
        backend.Queue.LaunchGroups(entryPoint, job.TilesInSheet * job.Segments * lines.Sheets, job);
    }

    private void GlobalPass(DeviceLines lines, int pass, bool inverse)
    {
        int butterflies = Factors.WorkLength / Factors.Radices[pass];
        var arguments = new PassArguments(lines, Passes with { First = pass }, butterflies, inverse ? 1 : 0);
        backend.Queue.Launch(LongLineKernels.GlobalPass, lines.Sheets * lines.Count * butterflies, arguments);
    }

    private void Bluestein(DeviceLines lines, float sign)
    {
        long sheet = (long)lines.Count * Factors.WorkLength;
        long plane = lines.Sheets * sheet;
        if (work.Length < 2 * plane)
        {
            work = ((DeviceStorage)workspace.Reserve(2 * plane)).View;
        }

        DeviceLines padded = lines with
        {
            Values = work,
            SheetStep = (int)sheet,
            LineStep = 1,
            RunStep = lines.Count,
            RunShift = 0,
            ToImaginary = (int)plane,
        };
        var filter = new DeviceLines { Values = chirpSpectrum, RunStep = 2, ToImaginary = 1 };
        Chirp(padded, lines, Factors.WorkLength, sign);
        Filter(Whole(padded), new(filter, 1, sign));
        Chirp(lines, padded, Factors.Length, sign);
    }

    private void Chirp(DeviceLines target, DeviceLines source, int points, float sign)
    {
        var arguments = new ChirpArguments(target, source, chirp, Factors.Length, points, sign);
        backend.Queue.Launch(LongLineKernels.Chirp, target.Sheets * target.Count * points, arguments);
    }
}
