namespace Restore.App.Restoring.Budget;

/// <summary>What this process could still take without swapping or being killed.</summary>
internal static class FreeMemory
{
    private const long UnlimitedFrom = long.MaxValue / 2;

    // However loaded the machine is, one part in this many counts as free.
    private const int LeastFreeDivisor = 8;

    public static long Bytes() => (OperatingSystem.IsLinux() ? OfLinux("/") : null) ?? OfRuntime();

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
            string limit = isUnified ? "memory.max" : "memory.limit_in_bytes";

            // Cached files are given up when room is needed, so only the rest counts as used.
            string usedLabel = isUnified ? "anon " : "total_rss ";
            for (string? group = path.TrimStart('/'); group is not null; group = Path.GetDirectoryName(group))
            {
                string folder = Path.Combine(root, "sys/fs/cgroup", mount, group);
                if (Number(Path.Combine(folder, limit), "") is { } most and < UnlimitedFrom)
                {
                    long used = Number(Path.Combine(folder, "memory.stat"), usedLabel) ?? 0;
                    free = Math.Min(free.Value, Math.Max(0, most - used));
                }
            }
        }

        return free;
    }

    private static long OfRuntime()
    {
        // The runtime looks at the machine's load only when it collects.
        GC.Collect(0);
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long total = memory.TotalAvailableMemoryBytes;
        return Math.Max(total - memory.MemoryLoadBytes, total / LeastFreeDivisor);
    }

    private static long? Number(string file, string label) =>
        Array.Find(Lines(file), line => line.StartsWith(label, StringComparison.Ordinal)) is { } found
        && long.TryParse(found[label.Length..].Trim().Split(' ')[0], out long value) ? value : null;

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
