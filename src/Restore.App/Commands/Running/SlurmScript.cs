using System.CommandLine.Parsing;

namespace Restore.App.Commands.Running;

/// <summary>Writes the scripts that repeat the user's command on a node. Every word of the user's is quoted, so it stays text.</summary>
internal static class SlurmScript
{
    private const string TaskNumber = "\"$SLURM_ARRAY_TASK_ID\"";

    /// <summary>Each task that has a report writes its own, with its number before the extension.</summary>
    public static string ForTask(IReadOnlyList<Token> command, int tasks, string? report) => Script(command, $"--shard {TaskNumber}/{tasks}"
        + (report is null ? "" : $" --report {Quote(Path.ChangeExtension(report, null) + ".")}{TaskNumber}{Quote(Path.GetExtension(report))}"));

    public static string ForFinishing(IReadOnlyList<Token> command, string? report) =>
        Script(command, "--resume" + (report is null ? "" : $" --report {Quote(report)}"));

    private static string Quote(string word) => $"'{word.Replace("'", "'\\''")}'";

    private static string Script(IReadOnlyList<Token> command, string own) =>
        $"#!/bin/sh\nexec {string.Join(' ', Program().Select(Quote))} run {own} {string.Join(' ', Kept(command).Select(Quote))}\n";

    /// <summary>This program, whether it was started by itself or through dotnet.</summary>
    private static string[] Program() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "restore.dll")]
        : [Environment.ProcessPath!];

    private static IEnumerable<string> Kept(IReadOnlyList<Token> command)
    {
        for (int i = 0; i < command.Count; i++)
        {
            if (command[i] is { Type: TokenType.Option, Value: ScaleFlags.Slurm or ScaleFlags.Sbatch or "--report" })
            {
                i++;
            }
            else if (command[i] is not ({ Type: TokenType.Command } or { Type: TokenType.Option, Value: "--resume" }))
            {
                yield return command[i].Value;
            }
        }
    }
}
