using Restore.App.Restoring.Budget;

namespace Restore.App.Commands.Running;

/// <summary>How many tasks the user wants, and the words to pass on to sbatch.</summary>
internal sealed record SlurmRequest(int Tasks, string[] Options)
{
    private static readonly string[] Reserved = ["--array", "-a", "--wrap", "--chdir", "-D"];

    /// <summary>The memory that the options ask for each task, if they do.</summary>
    public long? Memory
    {
        get
        {
            string? size = null;
            for (int i = 0; i < Options.Length; i++)
            {
                if (Options[i].StartsWith("--mem=", StringComparison.Ordinal))
                {
                    size = Options[i]["--mem=".Length..];
                }
                else if (i > 0 && Options[i - 1] == "--mem")
                {
                    size = Options[i];
                }
            }

            return size is null ? null : ByteSize.Parse(size, bareUnit: ByteSize.Mega);
        }
    }

    /// <summary>Refuses, before the settings are searched, a submission that cannot succeed.</summary>
    public void Check()
    {
        if (Options.FirstOrDefault(word => Reserved.Contains(word.Split('=')[0])) is { } taken)
        {
            throw new InvalidInputException($"--sbatch {taken} would undo what --slurm sets up. Leave it out.");
        }

        _ = Sbatch();
    }

    public static string Sbatch()
    {
        string path = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = path.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return folders.Select(folder => Path.Combine(folder, "sbatch")).FirstOrDefault(File.Exists)
            ?? throw new InvalidInputException("--slurm needs sbatch, which is not on the PATH. Run this on a login node of the cluster, or use --shard with another scheduler.");
    }
}
