namespace Restore.App.Restoring.Budget;

/// <summary>What is left under the limits that a shell or Slurm sets for this process. Each is null where there is none.</summary>
internal static class ProcessLimits
{
    // A thread that is yet to start takes addresses for its stack, and for an arena of the C library.
    private const long ThreadAddresses = 72 * ByteSize.Mega;
    private const int SpareThreads = 2;

    public static IReadOnlyList<string> SlurmVariables { get; } = ["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_MEM_PER_GPU"];

    public static long? Addresses() => OperatingSystem.IsLinux() ? Addresses("/", Environment.ProcessorCount) : null;

    /// <summary>Under ulimit -v. The runtime has reserved most of it by now, so the rest is measured.</summary>
    public static long? Addresses(string root, int cores)
    {
        if (FreeMemory.Number(Path.Combine(root, "proc/self/limits"), "Max address space") is not { } limit)
        {
            return null;
        }

        long taken = 1024 * (FreeMemory.Number(Path.Combine(root, "proc/self/status"), "VmSize:") ?? 0);
        long left = Math.Max(0, limit - taken);
        return left - Math.Min((cores + SpareThreads) * ThreadAddresses, left / 2);
    }

    /// <summary>Not every cluster enforces a job's memory with a control group: some end the job that takes more.</summary>
    public static long? OfSlurm() => SlurmAllowance(Environment.GetEnvironmentVariable) is { } most ? Math.Max(0, most - Environment.WorkingSet) : null;

    /// <summary>The memory of the job on this node. Slurm writes 0 for all of the node's.</summary>
    public static long? SlurmAllowance(Func<string, string?> variable)
    {
        long? Bytes(string name) => variable(name) is { } size ? ByteSize.Parse(size, bareUnit: ByteSize.Mega) : null;
        int? Count(string name) => int.TryParse(variable(name), out int count) && count > 0 ? count : null;
        int cores = Count("SLURM_CPUS_ON_NODE") ?? Count("SLURM_CPUS_PER_TASK") ?? 1;
        int gpus = Count("SLURM_GPUS_ON_NODE") ?? variable("SLURM_JOB_GPUS")?.Split(',').Length ?? 1;
        return Bytes("SLURM_MEM_PER_NODE") ?? Bytes("SLURM_MEM_PER_GPU") * gpus ?? Bytes("SLURM_MEM_PER_CPU") * cores;
    }
}
