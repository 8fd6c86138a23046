using System.CommandLine;
using Restore.App.Hardware;
using Restore.App.Options;
using Restore.App.Problems;
using Restore.App.Reports;
using Restore.App.Restoring;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;

namespace Restore.App.Commands.Comparing;

internal static class CompareCommand
{
    private const int DefaultIterations = 200;

    private static readonly string[] ForProblems = ["forward-backward", "inertial-forward-backward", "douglas-rachford", "ppxa", "primal-dual"];
    private static readonly string[] ForImages = ["bregman-forward-backward", "inertial-forward-backward", "primal-dual", "ppxa"];

    public static Command Create()
    {
        var input = new Argument<string>("PROBLEM|IMAGE") { Description = "A problem file, or an image with the options of run." };
        var methods = new Option<string>("--methods")
        {
            Description = "Methods parted by commas, each with its own parameters after slashes. --activation both races both. Default: those of the problem file, or a usual few.",
            HelpName = "A,B/step=1.9,...",
        };
        var force = OutputOptions.CreateForce();
        var command = new CliCommand("compare", "Race methods on one problem, and show how fast each nears the limit.")
        {
            Examples =
            [
                "restore compare problem.json --report race.html",
                "restore compare problem.json --methods ppxa,douglas-rachford/step=30",
                "restore compare problem.json --methods primal-dual --activation both",
                "restore compare cells.tif --psf gaussian:2 --methods ppxa,primal-dual",
            ],
            Arguments = { input },
            Options = { methods, force },
        };
        var solver = new SolverFlags(command, withMethod: false);
        var machineFlags = new MachineFlags(command, hasHistories: true);
        int ownOptions = command.Options.Count;
        var restoration = new RestorationFlags(command);
        command.Body = context =>
        {
            string source = context.Get(input);
            ProblemFile? file = ProblemText.LooksLikeProblem(source) ? ProblemFile.Read(source) : null;
            var imageOptions = command.Options.Skip(ownOptions);
            bool IsGiven(Option option) => context.Parsed.GetResult(option) is { Implicit: false };
            if (file is not null && imageOptions.FirstOrDefault(IsGiven) is { } foreign)
            {
                throw new InvalidInputException($"{foreign.Name} describes an image, but {source} is a problem file, which states its own terms.");
            }

            var entries = Entrants.Read(context.Get(methods), file?.Methods is [_, ..] listed ? listed : Usual(file), solver, context);
            RestorationRequest request = restoration.Read(context, new());
            NamedInput named = restoration.Inputs.Locate(context, [source], request.Files);
            using Dataset? dataset = file is null ? new(named.Path, request with { Reading = named.Reading }) : null;
            string? report = machineFlags.Report(context, new(file?.Arrays.Files ?? request.Files.Concat(named.Files), context.Get(force)));
            context.Warn(file?.Arrays.Warnings ?? dataset!.Warnings);
            if (dataset?.Description is { } image && image.Times * image.Channels > 1)
            {
                context.Warn([$"Only {dataset.Label(0, 0)} is used."]);
            }

            using Machine machine = machineFlags.Open(context);
            RaceReport result = ProgressDisplay.Show(context, machineFlags.IsQuiet(context), monitor =>
            {
                if (dataset is not null)
                {
                    PsfSearches.Complete(dataset, stored: null, machineFlags.Threads(context), monitor);
                }

                return machine.Run(dataset?.Work ?? file!.Problem.Shape.Count, backend => Race(source, file, dataset, entries, backend, monitor));
            });
            context.Warn([.. dataset?.Psfs.Found.SelectMany(found => found.Warnings) ?? [], .. result.Warnings, .. machine.Warnings]);
            if (report is not null)
            {
                result.Write(report);
            }

            context.Output.Write(result.ToString());
            if (machine.FallbackNote != "")
            {
                context.Output.WriteLine(TerminalText.Printable($"The race ran on the CPU{machine.FallbackNote}."));
            }

            return ExitCode.Done;
        };
        return command;
    }

    private static (string, SolverOptions)[] Usual(ProblemFile? file) =>
        [.. (file is null ? ForImages : ForProblems.Where(name => MethodTable.Suits(MethodTable.Named(name), file.Problem.Prepare())))
            .Select(name => (name, new SolverOptions { Method = name }))];

    private static RaceReport Race(
        string source, ProblemFile? file, Dataset? dataset, List<(string Label, SolverOptions Options)> entries, Backend backend, RunMonitor monitor)
    {
        SolverOptions shared = entries[0].Options;
        RaceResult Run(Func<SolverOptions, IAttempt> begin) => new Race(begin, monitor).Run(entries, shared.Iterations ?? DefaultIterations, shared.Tolerance ?? 0);
        if (file is not null)
        {
            RaceResult result = Run(options => new Attempt(file.Problem, options, backend));
            return new(Path.GetFileName(source), file.Statement, result, file.Arrays.Observations, backend.Name, backend.Device);
        }

        InputImages inputs = dataset!.Read(0, 0, Region.All(dataset.Description.Shape));
        var methods = entries.Select(entry => entry.Options.Method!);
        (Recipe recipe, var begin) = ImageRace.Prepare(inputs, dataset.OptionsFor(0), methods, backend, monitor);
        string weighting = recipe.Options.Weight is { } weight ? $", weight {weight}" : "";
        string problem = $"Noise: {recipe.Noise}. Prior: {EnumNames.Of(recipe.Prior)}{weighting}.";
        return new(dataset.Label(0, 0), problem, Run(begin), [("observed", inputs.Pixels)], backend.Name, backend.Device);
    }
}
