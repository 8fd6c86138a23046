using Restore.App.Hardware;
using Restore.Engine.Imaging.Tiling;
using Restore.Kernels.Backends.Cpu;

namespace Restore.App.Restoring.Budget;

/// <summary>What work holds at once.</summary>
/// <param name="Host">The bytes of the whole process.</param>
/// <param name="Device">Those of the backend's arrays.</param>
/// <param name="Buffer">Those of the largest of them.</param>
/// <param name="Cells">The pixels of the grid.</param>
internal readonly record struct Demand(long Host, long Device, long Buffer, long Cells);

/// <summary>Where a file is restored.</summary>
/// <param name="Backend">The device.</param>
/// <param name="HasFallback">Whether the CPU takes what the device cannot do.</param>
/// <param name="RanShort">Whether the device has run out of memory under an earlier plan for this file.</param>
internal sealed record Placement(Backend Backend, bool HasFallback = false, bool RanShort = false);

/// <summary>What the host and the device can spare for one file, and what is said of work that needs more.</summary>
/// <param name="run">The budget, and what else the run keeps in memory.</param>
/// <param name="outputBytes">What the output's writer holds.</param>
/// <param name="placement">Where the work runs.</param>
internal sealed class MemoryLimits(RunRequest run, long outputBytes, Placement placement)
{

    private const long ThreadBytes = ByteSize.Mega / 2;

    // A device keeps a share for its driver and other programs. CUDA tells what those hold now, so it needs no more than a fixed amount.
    private const double ReservedShare = 0.15;
    private const long MostReservedOnCuda = 512 * ByteSize.Mega;

    private const double ShareAfterShortage = 0.5;

    private readonly Backend backend = placement.Backend;
    private long? host;
    private long? overhead;

    public long Host => host ??= run.Budget.Limit();

    public long Device => backend is CpuBackend ? long.MaxValue : Trusted(backend.Memory - Reserved);

    public long Buffer => Trusted(backend.LargestBuffer);

    private long Reserved => Math.Min((long)(ReservedShare * backend.Memory), backend.Name == "cuda" ? MostReservedOnCuda : long.MaxValue);

    private long Overhead => overhead ??= MeasureOverhead();

    /// <summary>A GPU's driver grows as it compiles kernels.</summary>
    public void ForgetOverhead() => overhead = null;

    /// <summary>The demand of so many bytes of the host's own arrays, and of several runs on one grid.</summary>
    public Demand DemandOf(long hostBytes, Footprint footprint, Shape grid, int copies = 1)
    {
        long device = copies * footprint.Bytes(grid);
        long cells = backend is CpuBackend ? grid.Count : Tensor.PlaneLengthOf(grid);
        return new(Overhead + hostBytes + (backend.SharesHostMemory ? device : 0), device, footprint.LargestBuffer(grid), cells);
    }

    public bool Fit(Demand demand) =>
        demand.Host <= Host && demand.Device <= Device && demand.Buffer <= Buffer && demand.Cells <= Backend.LongestPlane;

    /// <summary>Whether the CPU could hold the same work, by the device's figures.</summary>
    public bool FitWithoutDevice(Demand demand) =>
        demand.Host + (backend.SharesHostMemory ? 0 : demand.Device) <= Host && demand.Cells <= Backend.LongestPlane;

    /// <summary>Ends the run with the amount needed, or hands the work to the CPU.</summary>
    public Exception Refusal(string work, Demand demand, string otherCure = "")
    {
        if (demand.Host > Host)
        {
            return placement.HasFallback
                ? new UnsuitedDeviceException($"the job needs {ByteSize.Spell(demand.Host)} of the host's memory with {backend.Device}")
                : run.Budget.Refusal(work, demand.Host, Host, otherCure);
        }

        if (demand.Cells > Backend.LongestPlane && !placement.HasFallback)
        {
            return new InvalidInputException(
                $"{work} needs a grid of {demand.Cells} pixels, and {Backend.LongestPlane} is the most. Crop the PSF{otherCure}.");
        }

        return placement.HasFallback
            ? new UnsuitedDeviceException($"the job needs {Shortfall(demand)}")
            : new InvalidInputException($"{work} needs {Shortfall(demand)}. Use --backend cpu{otherCure}.");
    }

    private string Shortfall(Demand demand) => demand switch
    {
        _ when demand.Device > Device =>
            $"{ByteSize.Spell(demand.Device)} of memory on {backend.Device}, which can spare {ByteSize.Spell(Device)}",
        _ when demand.Buffer > Buffer =>
            $"a buffer of {ByteSize.Spell(demand.Buffer)} on {backend.Device}, which allows {ByteSize.Spell(Buffer)}",
        _ => $"a grid of {demand.Cells} pixels, more than {backend.Device} can index",
    };

    private long Trusted(long bytes) => placement.RanShort ? (long)(ShareAfterShortage * bytes) : bytes;

    private long MeasureOverhead()
    {
        long process = MemoryBudget.Overhead(backend);
        long threads = backend is CpuBackend cpu ? cpu.Workers.Count * ThreadBytes : 0;
        long readAhead = run.ReadsAhead ? 2 * run.ReadAheadBytes : 0;
        return process + outputBytes + threads + readAhead;
    }
}
