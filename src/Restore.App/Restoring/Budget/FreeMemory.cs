namespace Restore.App.Restoring.Budget;

/// <summary>What this process could still take without swapping or being killed.</summary>
internal static class FreeMemory
{
    private const long UnlimitedFrom = long.MaxValue / 2;

    // However loaded the machine is, one part in this many counts as free.
    private const int LeastFreeDivisor = 8;

    public static long Bytes()
    {
        long machine = (OperatingSystem.IsLinux() ? OfLinux("/") : null) ?? OfRuntime();
        return Math.Min(machine, Math.Min(ProcessLimits.Addresses() ?? machine, ProcessLimits.OfSlurm() ?? machine));
    }

    /// <summary>The least of the machine's and of every enclosing control group's, which is how containers and Slurm set limits.</summary>
    public static long? OfLinux(string root)
    {
        long? free = Number(Path.Combine(root, "proc/meminfo"), "MemAvailable:") * 1024;
        foreach (string line in Lines(Path.Combine(root, "proc/self/cgroup")))
        {
            if (free is null || line.Split(':', 3) is not [_, var controllers, var path])
            {
                continue;
            }

            bool isUnified = controllers == "";
            if (!isUnified && !controllers.Split(',').Contains("memory"))
            {
                continue;
            }

            string mount = isUnified ? "" : "memory";

            // Past memory.high a process is not killed, but slowed to a crawl.
            string[] limits = isUnified ? ["memory.max", "memory.high"] : ["memory.limit_in_bytes"];

            // Cached files are given up when room is needed, so only the rest counts as used.
            string usedLabel = isUnified ? "anon " : "total_rss ";
            for (string? group = path.TrimStart('/'); group is not null; group = Path.GetDirectoryName(group))
            {
                string folder = Path.Combine(root, "sys/fs/cgroup", mount, group);
                if (limits.Min(limit => Number(Path.Combine(folder, limit), "")) is { } most and < UnlimitedFrom)
                {
                    long used = Number(Path.Combine(folder, "memory.stat"), usedLabel) ?? 0;
                    free = Math.Min(free.Value, Math.Max(0, most - used));
                }
            }
        }

        return free;
    }

    /// <summary>The number after a label in one of the system's files, if there is one.</summary>
    public static long? Number(string file, string label) =>
        Array.Find(Lines(file), line => line.StartsWith(label, StringComparison.Ordinal)) is { } found
        && long.TryParse(found[label.Length..].Trim().Split(' ')[0], out long value) ? value : null;

    private static long OfRuntime()
    {
        // The runtime looks at the machine's load only when it collects.
        GC.Collect(0);
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long total = memory.TotalAvailableMemoryBytes;
        return Math.Max(total - memory.MemoryLoadBytes, total / LeastFreeDivisor);
    }

    private static string[] Lines(string file)
    {
        try
        {
            return File.Exists(file) ? File.ReadAllLines(file) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
