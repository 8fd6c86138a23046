using System.Diagnostics;
using System.Text;
using Restore.App.Restoring.Budget;
using Restore.App.Terminal;

namespace Restore.App.Commands.Running;

/// <summary>Submits an array of shards, and a job that waits for it, does whatever is left and assembles the result.</summary>
internal sealed class SlurmSubmission(RunSession session, SlurmRequest request)
{
    /// <param name="pieces">The files or tiles to do. There are no more tasks than that.</param>
    /// <param name="taskReport">A report that each task writes for its own files.</param>
    /// <param name="finalReport">A report that the last job writes.</param>
    public int Submit(int pieces, string? taskReport, string? finalReport)
    {
        var command = session.Context.Parsed.Tokens;
        int tasks = Math.Clamp(pieces, 1, request.Tasks);
        string taskScript = SlurmScript.ForTask(command, tasks, taskReport);
        string array = Sbatch(["--job-name=restore", "--output=restore-%A_%a.log"], $"--array=1-{tasks}", taskScript);
        string last;
        try
        {
            // After any ending: waiting for success would leave this job queued for ever behind one bad file.
            string finishScript = SlurmScript.ForFinishing(command, finalReport);
            last = Sbatch(["--job-name=restore-finish", "--output=restore-%j.log"], $"--dependency=afterany:{array}", finishScript);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidOperationException($"{error.Message} Job array {array} was submitted: when it ends, run this command with --resume in place of --slurm.", error);
        }

        session.Context.Output.WriteLine($"Submitted job array {array} of {tasks} tasks, and job {last}, which finishes the work.");
        if (request.CoreOptions is [var cores])
        {
            session.Say($"Each has {cores}, which --sbatch can change.");
        }

        session.Say($"Watch them with 'squeue -j {array},{last}', and stop them with 'scancel {last} {array}'.");
        return ExitCode.Done;
    }

    /// <summary>Returns the job's id. The user's options override the defaults, but not what is essential.</summary>
    private string Sbatch(string[] defaults, string essential, string script)
    {
        session.Context.Cancellation.ThrowIfCancellationRequested();
        string[] arguments = ["--open-mode=append", .. defaults, .. request.CoreOptions, .. request.Options, "--parsable", essential];
        var start = new ProcessStartInfo(SlurmRequest.Sbatch(), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        };

        // Submitted from within a job, the tasks would inherit its limits as if they were their own.
        foreach (string name in ProcessLimits.SlurmVariables)
        {
            start.Environment.Remove(name);
        }

        using Process sbatch = Process.Start(start)!;
        Task<string> output = sbatch.StandardOutput.ReadToEndAsync();
        Task<string> error = sbatch.StandardError.ReadToEndAsync();
        try
        {
            sbatch.StandardInput.Write(script);
            sbatch.StandardInput.Close();
        }
        catch (IOException)
        {
            // It refused its options before reading the script, and says why below.
        }

        sbatch.WaitForExit();
        string[] complaints = error.Result.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

        // A site may print a notice first. The id may be followed by the cluster's name.
        string id = output.Result.Trim().Split('\n')[^1].Split(';')[0];
        if (!long.TryParse(id, out _))
        {
            throw new InvalidInputException($"Slurm did not take the job ({string.Join("; ", complaints).TrimEnd('.')}). Check the --sbatch options, and that 'sinfo' answers.");
        }

        session.Context.Warn(complaints);
        return id;
    }
}
