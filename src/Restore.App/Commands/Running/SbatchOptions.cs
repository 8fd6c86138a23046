using Restore.App.Restoring.Budget;

namespace Restore.App.Commands.Running;

/// <summary>What the user's words for sbatch, and the variables that it reads, ask for each task.</summary>
internal sealed class SbatchOptions(string[] words, Func<string, string?> variable)
{
    public string? Partition => Value("--partition", "-p") ?? variable("SBATCH_PARTITION");

    /// <summary>Null unless the user has chosen. Where the words give a task cores in some other way, one is certain.</summary>
    public int? Cores
    {
        get
        {
            int? perGpu = Count(Value("--cpus-per-gpu") ?? variable("SBATCH_CPUS_PER_GPU"));
            int? stated = Count(Value("--cpus-per-task", "-c")) ?? perGpu * Gpus ?? Count(Value("--mincpus"));
            bool asksForTasks = (Value("--ntasks", "-n") ?? Value("--ntasks-per-node") ?? Value("--ntasks-per-gpu")) is not null;
            return stated ?? (asksForTasks ? 1 : null);
        }
    }

    private int Gpus
    {
        get
        {
            string? resources = Value("--gres") ?? variable("SBATCH_GRES");
            string? asked = Value("--gpus-per-task") ?? Value("--gpus-per-node") ?? Value("--gpus", "-G") ?? variable("SBATCH_GPUS")
                ?? resources?.Split(',').FirstOrDefault(resource => resource.Replace("gres/", "").Split(':')[0] == "gpu");
            return Count(asked?.Split(':')[^1]) ?? 1;
        }
    }

    /// <summary>Null if none is asked for, or all of a node's.</summary>
    public long? Memory(Func<int> cores)
    {
        string?[] sizes = [Value("--mem"), Value("--mem-per-cpu"), Value("--mem-per-gpu")];
        if (sizes.All(size => size is null))
        {
            sizes = [variable("SBATCH_MEM_PER_NODE"), variable("SBATCH_MEM_PER_CPU"), variable("SBATCH_MEM_PER_GPU")];
        }

        return Bytes(sizes[1]) is { } perCore ? perCore * cores() : Bytes(sizes[0]) ?? Bytes(sizes[2]) * Gpus;
    }

    private static long? Bytes(string? size) => size is null ? null : ByteSize.Parse(size, bareUnit: ByteSize.Mega);

    private static int? Count(string? text) => int.TryParse(text, out int count) && count > 0 ? count : null;

    /// <summary>The last of --name=VALUE, --name VALUE, -n VALUE and -nVALUE.</summary>
    private string? Value(string name, string? letter = null)
    {
        for (int i = words.Length - 1; i >= 0; i--)
        {
            if (words[i] == name || words[i] == letter)
            {
                return words.ElementAtOrDefault(i + 1);
            }

            if (words[i].StartsWith($"{name}=", StringComparison.Ordinal))
            {
                return words[i][(name.Length + 1)..];
            }

            if (letter is not null && words[i].StartsWith(letter, StringComparison.Ordinal))
            {
                return words[i][letter.Length..];
            }
        }

        return null;
    }
}
