using System.Diagnostics;

namespace Restore.App.Commands.Running;

/// <summary>Asks the cluster how large its nodes are, since Slurm refuses a task that none could hold.</summary>
internal static class SlurmNodes
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Null if there is no sinfo beside sbatch, or if it does not tell.</summary>
    public static int? MostCores(string? partitions)
    {
        string sinfo = Path.Combine(Path.GetDirectoryName(SlurmRequest.Sbatch())!, "sinfo");
        if (!File.Exists(sinfo))
        {
            return null;
        }

        var start = new ProcessStartInfo(sinfo, ["--noheader", "--exact", "--format=%P %c"]) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        Task<string> listing = process.StandardOutput.ReadToEndAsync();
        if (process.WaitForExit(Patience))
        {
            return MostCores(listing.Result, partitions);
        }

        process.Kill();
        return null;
    }

    /// <summary>Each line has a partition, with a star if it is the default, and the cores of some of its nodes.</summary>
    public static int? MostCores(string listing, string? partitions)
    {
        bool IsAsked(string name) => partitions?.Split(',').Contains(name.TrimEnd('*')) ?? name.EndsWith('*');
        int? CoresOf(string line) => line.Trim().Split(' ') is [var name, var text] && IsAsked(name) && int.TryParse(text, out int cores) ? cores : null;
        return listing.Split('\n').Max(CoresOf);
    }
}
