using System.CommandLine;
using System.CommandLine.Parsing;
using Restore.App.Options;
using Restore.App.Restoring;
using Restore.App.Restoring.Budget;
using Restore.App.Terminal;

namespace Restore.App.Commands.Running;

/// <summary>The options for work that is too large for one sitting or one machine.</summary>
internal sealed class ScaleFlags : Flags
{
    public const string Slurm = "--slurm", Sbatch = "--sbatch";

    // With no word on the nodes' memory, tiles of a size that nearly any node and GPU can hold.
    private const long TaskBytes = 2048 * ByteSize.Mega;

    private readonly Option<string> maxMemory, shard, slurm;
    private readonly Option<bool> resume;
    private readonly Option<string[]> sbatch = new(Sbatch) { HelpName = "OPTIONS", Description = "Options for sbatch, such as \"--partition=gpu --gres=gpu:1\"." };

    public ScaleFlags(Command command) : base(command)
    {
        maxMemory = Text("--max-memory", "SIZE", "The most that the process may hold, such as 350M or 8G. A larger image is restored in tiles. Default: what is free.");
        resume = Switch("--resume", "Skip the files and tiles that an earlier run with these settings finished.");
        shard = Text("--shard", "I/N", "Do share I of N of the files, or of one image's tiles.");
        slurm = Text(Slurm, "N", "Submit the work to Slurm as an array of N tasks.");
        command.Options.Add(sbatch);
    }

    public bool Resumes(CommandContext context) => context.Get(resume);

    public (Shard? Shard, SlurmRequest? Slurm) Sharing(CommandContext context, int threads)
    {
        string? shardText = context.Get(shard);
        int? tasks = Count(context, slurm, least: 1);
        string[] options = context.Get(sbatch) ?? [];
        if (shardText is not null && tasks is not null)
        {
            throw new InvalidInputException("--slurm gives each task its shard. Leave out --shard.");
        }

        if (tasks is not null)
        {
            return (null, new(tasks.Value, [.. options.SelectMany(CommandLineParser.SplitCommandLine)]) { Threads = threads });
        }

        if (options.Length > 0)
        {
            throw new InvalidInputException("--sbatch passes options on when work is submitted. Add --slurm N.");
        }

        return (shardText is null ? null : Shard.Parse(shardText), null);
    }

    public MemoryBudget Budget(CommandContext context, SlurmRequest? request)
    {
        long? given = context.Get(maxMemory) is not { } text ? null
            : ByteSize.Parse(text) ?? throw new InvalidInputException($"--max-memory {text} is not a size. Write it as 350M or 8G.");

        // A task takes less than all that is free, and its job has other processes.
        return request is null ? new(given) : new(given ?? request.Memory * 3 / 4 ?? TaskBytes, IsForOtherMachines: true);
    }
}
