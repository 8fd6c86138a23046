namespace Restore.App.Commands.Running;

/// <summary>How many tasks the user wants, and the words to pass on to sbatch.</summary>
internal sealed record SlurmRequest(int Tasks, string[] Options)
{
    // Slurm would give one. More than a few are slower to get, and the array already spreads the work.
    private const int UsualCores = 4;

    private static readonly string[] Reserved = ["--array", "-a", "--wrap", "--chdir", "-D"];

    private readonly SbatchOptions asked = new(Options, Environment.GetEnvironmentVariable);
    private int? cores;

    /// <summary>--threads, or 0 without it.</summary>
    public int Threads { get; init; }

    public int Cores => cores ??= asked.Cores ?? Math.Min(Threads > 0 ? Threads : UsualCores, SlurmNodes.MostCores(asked.Partition) ?? int.MaxValue);

    /// <summary>The words that ask for cores, unless the user's do.</summary>
    public string[] CoreOptions => asked.Cores is null ? [$"--cpus-per-task={Cores}"] : [];

    /// <summary>The memory that the options ask for each task, if they do.</summary>
    public long? Memory => asked.Memory(() => Cores);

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
