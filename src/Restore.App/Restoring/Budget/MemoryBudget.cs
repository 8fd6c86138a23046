using Restore.Kernels.Backends.Cpu;

namespace Restore.App.Restoring.Budget;

/// <summary>The most memory that the whole process may hold.</summary>
/// <param name="Given">The user's limit, if any.</param>
/// <param name="IsForOtherMachines">Whether the work will run elsewhere, so that what is free here does not count.</param>
internal sealed record MemoryBudget(long? Given, bool IsForOtherMachines = false)
{
    // Other programs grow too.
    private const double ShareOfFree = 0.85;

    // The runtime and its code, and the buffers of readers and writers. A fixed figure gives the same tiles in every run.
    private const long RuntimeBytes = 96 * ByteSize.Mega;
    private const long GrowthBytes = 24 * ByteSize.Mega;
    private const long Coarseness = 16 * ByteSize.Mega;

    /// <summary>Whether something may hold the process to less than a small job needs.</summary>
    public bool IsConfined => Given is not null || ProcessLimits.Addresses() is not null || ProcessLimits.OfSlurm() is not null;

    private static string CureForShortage => ProcessLimits.Addresses() is null
        ? "Close other programs or ask for more memory"
        : "Raise 'ulimit -v', most of which the runtime reserves for itself";

    /// <summary>What the process needs before any work: more than the runtime's share when it holds a picture, a large PSF or a GPU's driver.</summary>
    public static long Overhead(Backend backend)
    {
        backend.DropIdlePlan();
        Tidy();
        long expected = Environment.WorkingSet + GrowthBytes;
        long roundedUp = (expected + Coarseness - 1) / Coarseness * Coarseness;
        return Math.Max(RuntimeBytes, roundedUp);
    }

    /// <summary>Hands freed memory back to the system, which neither the collector nor the C library is in a hurry to do.</summary>
    public static void Tidy()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        HostStorage.ReturnFreed();
    }

    public long Limit()
    {
        if (IsForOtherMachines)
        {
            return Given!.Value;
        }

        long available = (long)(ShareOfFree * FreeMemory.Bytes()) + Environment.WorkingSet;
        return Math.Min(Given ?? long.MaxValue, available);
    }

    public InvalidInputException Refusal(string work, long needed, long limit, string otherCure = "")
    {
        string amount = ByteSize.Spell(needed);
        return new(limit == Given
            ? $"{work} needs {amount} of memory, but the limit is {ByteSize.Spell(limit)}. Give --max-memory {amount} or more{otherCure}."
            : $"{work} needs {amount} of memory, but only {ByteSize.Spell(limit)} is free. {CureForShortage}{otherCure}.");
    }
}
