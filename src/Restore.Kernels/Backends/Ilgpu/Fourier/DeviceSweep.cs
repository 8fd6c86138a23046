using ILGPU.Algorithms;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>The transforms along x of a sweep, with its kernels between them: one launch, where the rows and the kernels allow it.</summary>
internal sealed class DeviceSweep
{
    // More would pass the 1024 bytes of arguments that OpenCL promises.
    private const int MostFusedKernels = 4, MostFusedTensors = 12;

    // Rows in global memory are read in runs of a warp.
    private const int RowRunShift = 5;

    private readonly IlgpuBackend backend;
    private readonly Workspace home;
    private readonly Shape shape;
    private readonly DeviceSpectrumLayout layout;
    private readonly DeviceAxis alongX;
    private readonly ColumnPlaces places;
    private readonly Tensor?[] flowInMemory = new Tensor?[2];

    public DeviceSweep(IlgpuBackend backend, Workspace home, Shape shape, DeviceSpectrumLayout layout)
    {
        this.backend = backend;
        this.home = home;
        this.shape = shape;
        this.layout = layout;
        alongX = new(backend, home, shape.Width);

        // Columns follow the order of the transformed line, so that neighbouring threads use different banks of shared memory.
        Frequencies = [.. Enumerable.Range(0, shape.Width).Select(alongX.Factors.FrequencyAt).Where(frequency => frequency < layout.Columns)];
        places = ColumnPlaces.Upload(backend, home, Frequencies, alongX.Factors);
    }

    /// <summary>The frequency along x of each column.</summary>
    public int[] Frequencies { get; }

    public void Run(Tensor? source, PendingKernel[] kernels, Tensor? target, Region support)
    {
        int tensors = kernels.Sum(kernel => kernel.Operands.Count(operand => operand.Tensor?.Storage is DeviceStorage));
        bool fuses = kernels.Length is > 0 and <= MostFusedKernels && tensors <= MostFusedTensors && kernels.All(kernel => kernel.Components == 1);
        if (fuses && source is null && target is null)
        {
            backend.Launcher.Map(kernels);
        }
        else if (fuses && alongX.FitsTile())
        {
            backend.Launcher.Bind(kernels, new FusedLaunch(this, source, target, support));
        }
        else
        {
            RunInMemory(source, kernels, target, support);
        }
    }

    private RowSpectra SpectraOf(Tensor spectrum, Region support) =>
        new(layout.AlongY(spectrum, new(0, shape.Depth)), places, Interval.Of(support, 0), Interval.Of(support, 1));

    private void RunInMemory(Tensor? source, PendingKernel[] kernels, Tensor? target, Region support)
    {
        if (source is not null)
        {
            Exchange(source, support, inverse: true);
            alongX.Transform(alongX.Whole(PairsInMemory()), inverse: true);
        }

        foreach (PendingKernel kernel in kernels)
        {
            backend.Launcher.Map([kernel with { Operands = Array.ConvertAll(kernel.Operands, InMemory) }]);
        }

        if (target is not null)
        {
            ClearLastPartner();
            alongX.Transform(alongX.Whole(PairsInMemory()), inverse: false);
            Exchange(target, support, inverse: false);
        }
    }

    private void Exchange(Tensor spectrum, Region support, bool inverse)
    {
        DeviceLines pairs = PairsInMemory();
        var arguments = new ExchangeArguments(pairs, SpectraOf(spectrum, support), shape.Height, 2 * pairs.Count, inverse ? 1 : 0);
        backend.Queue.Launch(LongLineKernels.Exchange, arguments.Rows * layout.Columns, arguments);
    }

    private DeviceLines PairsInMemory()
    {
        Tensor rows = InMemory(slot: 0);
        return new()
        {
            Values = DeviceStorage.Of(rows),
            Count = XMath.DivRoundUp(shape.Rows, 2),
            Sheets = 1,
            LineStep = 2 * rows.Pitch,
            RunStep = 1 << RowRunShift,
            RunShift = RowRunShift,
            ToImaginary = rows.Pitch,
        };
    }

    /// <summary>The last of an odd number of rows is paired with one of zeros.</summary>
    private void ClearLastPartner()
    {
        if (shape.Rows % 2 == 1)
        {
            Tensor rows = InMemory(slot: 0);
            new Tensor(home, rows.Storage, (long)shape.Rows * rows.Pitch, new(1, shape.Width), 1).Set(0);
        }
    }

    private Operand InMemory(Operand operand) => operand.Tensor?.Storage is SweepStorage flowing ? InMemory(flowing.Slot) : operand;

    private Tensor InMemory(int slot) =>
        flowInMemory[slot] ??= new(home, home.Reserve(Tensor.PlaneLengthOf(shape) + Tensor.PitchOf(shape)), 0, shape, 1);

    private sealed class FusedLaunch(DeviceSweep sweep, Tensor? source, Tensor? target, Region support) : IWorkUser
    {
        public void Use<TWork>(TWork work) where TWork : struct, IPixelWork<TWork>
        {
            int pointsOfBand = DeviceSpectrumLayout.BandRows / 2 * sweep.shape.Width;
            int points = TileMemory.PointsFor(sweep.backend, pointsOfBand);
            var blocks = new RowBlocks(sweep.shape, support, points);
            RowSpectra from = sweep.SpectraOf(source ?? target!, support);
            RowSpectra into = sweep.SpectraOf(target ?? source!, support);
            Action<SweepArguments<TWork>> entryPoint = points == SmallTile.Points ? EntryPoint<TWork, SmallTile>() : EntryPoint<TWork, LargeTile>();
            sweep.backend.Queue.LaunchGroups(entryPoint, blocks.Groups, new(work, from, into, sweep.alongX.Passes, blocks));
        }

        private Action<SweepArguments<TWork>> EntryPoint<TWork, TMemory>() where TWork : struct, IPixelWork<TWork> where TMemory : ITileMemory =>
            (source, target) switch
            {
                (null, _) => SweepKernels.ToSpectrum<TWork, TMemory>,
                (_, null) => SweepKernels.FromSpectrum<TWork, TMemory>,
                _ => SweepKernels.Through<TWork, TMemory>,
            };
    }
}
