using System.CommandLine;
using Restore.App.Hardware;
using Restore.App.Options;
using Restore.App.Problems;
using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Solving;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Solving;

internal static class SolveCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("PROBLEM") { Description = "A problem file: JSON that lists the terms to minimise." };
        var command = new CliCommand("solve", "Minimise the sum of terms in a problem file.")
        {
            Examples =
            [
                "restore solve problem.json -o x.tif",
                "restore solve problem.json --method douglas-rachford --step 30 -o x.npy",
                "restore solve problem.json --method ppxa --memory anderson:5 -o x.npy",
            ],
            Arguments = { input },
        };
        var outputs = new OutputOptions(command, description: "The file to write. Several unknowns become its channels.");
        var solver = new SolverFlags(command);
        var machineFlags = new MachineFlags(command, hasHistories: true);
        command.Body = context =>
        {
            string source = context.Get(input);
            string target = context.Get(outputs.Path)!;
            ProblemFile file = ProblemFile.Read(source);
            string? named = solver.Method(context);
            var listed = file.Methods.OrderBy(entry => entry.Label != named)
                .FirstOrDefault(entry => named is null || entry.Label.Equals(named, StringComparison.OrdinalIgnoreCase));
            SolverOptions options = solver.Read(context, listed.Options);
            ImageDescription image = Describe(file);
            var guard = new OutputGuard(file.Arrays.Files, context.Get(outputs.Force));
            guard.CheckImage(target, image, outputs.Read(context));
            string? report = machineFlags.Report(context, guard);
            context.Warn(file.Arrays.Warnings);

            using Machine machine = machineFlags.Open(context);
            options = options with { KeepsHistory = report is not null && (HtmlPage.IsPage(report) || HistoryCsv.IsCsv(report)) };
            Solved solved = ProgressDisplay.Show(context, machineFlags.IsQuiet(context), monitor =>
                machine.Run(image.Shape.Count * image.Channels, backend => Solve(file.Problem, options, backend, monitor)));
            Outcome outcome = solved.Outcome;
            using ImageWriter writer = ImageFiles.Create(target, image, outputs.Read(context));
            writer.Provenance = Product.Provenance($"solve {Path.GetFileName(source)} --method {outcome.Method} --iterations {outcome.Iterations}");
            for (int k = 0; k < image.Channels; k++)
            {
                writer.Write(0, k, solved.Images[k]);
            }

            writer.Commit();
            context.Warn([.. outcome.Warnings, .. machine.Warnings, .. writer.Warnings]);
            string settled = outcome.Stop switch
            {
                StopReason.Tolerance => ", settled",
                StopReason.Stalled => ", stalled",
                _ => "",
            };
            string summary = $"{outcome.Method}, {outcome.Iterations} iterations{settled}, "
                + $"{outcome.Seconds:F2} s on {solved.Backend}{machine.FallbackNote}; objective {solved.Objective:G8}, residual {outcome.Residual:G2}";
            if (report is not null)
            {
                AtomicFile.WriteAllText(report, HtmlPage.IsPage(report) ? Page(source, file, solved, summary)
                    : HistoryCsv.IsCsv(report) ? Csv(solved) : Json(file, solved));
            }

            if (!machineFlags.IsQuiet(context))
            {
                context.Output.WriteLine($"{TerminalText.Printable(summary)}{Environment.NewLine}Wrote {TerminalText.Printable(target)}");
            }

            return ExitCode.Done;
        };
        return command;
    }

    private static ImageDescription Describe(ProblemFile file) => file.Unknowns.Count == 1
        ? file.Arrays.Description ?? new(file.Problem.Shape)
        : new(file.Problem.Shape) { Channels = file.Unknowns.Count, ChannelNames = file.Unknowns, Calibration = file.Arrays.Description?.Calibration };

    private static Solved Solve(Problem problem, SolverOptions options, Backend backend, RunMonitor monitor)
    {
        using var attempt = new Attempt(problem, options, backend);
        Outcome outcome = attempt.Run(monitor);
        Volume[] images = attempt.Images();
        Array.ForEach(images, image => backend.CheckResult(image.Pixels));
        return new(images, outcome, attempt.Objective(), attempt.History, backend.Name, backend.Device);
    }

    private static string Json(ProblemFile file, Solved solved) => JsonReport.Render([solved], (json, _) => json
        .Add(solved.Outcome, solved.Backend, solved.Device)
        .Add("objective", solved.Objective)
        .Add("problem", file.Statement));

    private static string Csv(Solved solved) => HistoryCsv.Render(solved.History.Skip(1).Select(point =>
        new HistoryRow(solved.Outcome.Method, point.Iteration, point.Objective, Distance: null, point.Seconds)));

    private static string Page(string source, ProblemFile file, Solved solved, string summary)
    {
        var pictures = file.Arrays.Observations.Concat(file.Unknowns.Zip(solved.Images));
        var curve = new Curve(
            solved.Outcome.Method, [.. solved.History.Select(point => (double)point.Iteration)], [.. solved.History.Select(point => point.Objective)]);
        return new HtmlPage(Path.GetFileName(source))
            .Paragraph(file.Statement)
            .Paragraph(summary)
            .Warnings(solved.Outcome.Warnings)
            .Pictures(pictures.Select(entry => Thumbnail.Of(entry.Item1, entry.Item2, Thumbnail.Range(entry.Item2))))
            .Plots([new LinePlot("iterations", "objective", [curve])])
            .ToString();
    }

    private sealed record Solved(Volume[] Images, Outcome Outcome, double Objective, List<Waypoint> History, string Backend, string Device);
}
