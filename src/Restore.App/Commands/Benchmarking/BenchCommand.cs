using System.CommandLine;
using System.Diagnostics;
using Restore.App.Hardware;
using Restore.App.Options;
using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;
using Restore.Formats.Storage;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Commands.Benchmarking;

internal static class BenchCommand
{
    private const double SecondsForAll = 55;

    private static readonly string[] Tasks = [Workload.Convolution, Workload.LambertW, MethodTable.Lucy, MethodTable.Ppxa];
    private static readonly Shape[] Shapes = [new(1024, 1024), new(32, 160, 160)];

    // The emulator would need hours for the others.
    private static readonly Shape[] EmulatorShapes = [new(32, 32)];

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the JSON report in place of the table." };
        var force = OutputOptions.CreateForce();
        var command = new CliCommand("bench", "Time the convolution, the Lambert-W prox and whole iterations on each backend.")
        {
            Examples = ["restore bench", "restore bench --backend cuda --report speed.html"],
            Options = { json, force },
        };
        var machine = new MachineFlags(command, backendDefault: "every device but the emulator; the CPU is always timed too");
        command.Body = context =>
        {
            string? report = machine.Report(context, new([], context.Get(force)));
            string named = machine.BackendName(context);
            string[] devices = named switch
            {
                "auto" => [.. Devices.Real().SelectMany(list => list.Found).Select(device => device.Name)],
                "cpu" => [],
                _ => [named],
            };
            List<string> warnings = [];
            int threads = machine.Threads(context);
            Backend Open(string name) => Machine.OpenNamed(name, threads, context.Platform);
            List<Timing> timings = ProgressDisplay.Show(context, machine.IsQuiet(context), monitor =>
                TimeAll(devices, named.StartsWith("emulator", StringComparison.Ordinal) ? EmulatorShapes : Shapes, Open, warnings, monitor));
            context.Warn(warnings);
            var table = new Table(["task", "size", "backend", "ms", "speed-up", "difference", "set-up s"], [.. timings.Select(Row)]);
            string text = JsonReport.Render(timings, Describe);
            context.Output.Write(context.Get(json) ? text : table.ToString());
            if (report is not null)
            {
                AtomicFile.WriteAllText(report, !HtmlPage.IsPage(report) ? text : new HtmlPage("Backends")
                    .Paragraph(string.Join("; ", timings.Select(timing => $"{timing.Name}: {timing.Device}").Distinct()))
                    .Plots(timings.GroupBy(timing => timing.Task).Select(Plot))
                    .Table(table).ToString());
            }

            return named != "auto" && warnings.Count > 0 ? ExitCode.Failed : ExitCode.Done;
        };
        return command;
    }

    private static List<Timing> TimeAll(string[] devices, Shape[] shapes, Func<string, Backend> open, List<string> warnings, RunMonitor monitor)
    {
        List<Timing> timings = [];
        Dictionary<(string, Shape), (float[] Result, double Seconds)> onCpu = [];
        foreach (string name in devices.Prepend("cpu"))
        {
            try
            {
                Stopwatch turn = Stopwatch.StartNew(), clock = Stopwatch.StartNew();
                using Backend backend = open(name);
                foreach ((string task, Shape shape) in Tasks.SelectMany(task => shapes.Select(shape => (task, shape))))
                {
                    monitor.Cancellation.ThrowIfCancellationRequested();
                    monitor.Progress?.Report(new("timing", timings.Count, (devices.Length + 1) * Tasks.Length * shapes.Length));
                    if (name != "cpu" && turn.Elapsed.TotalSeconds > SecondsForAll / devices.Length)
                    {
                        throw new BackendException("it is too slow to finish in its share of a minute.");
                    }

                    using var work = Workload.Of(task, shape, backend);
                    work.Step();
                    work.Step();
                    float[] result = work.Result();
                    double setUp = clock.Elapsed.TotalSeconds, seconds = StepTimer.MeanSeconds(work, backend);
                    onCpu.TryAdd((task, shape), (result, seconds));
                    var cpu = onCpu[(task, shape)];
                    timings.Add(new(name, backend.Name, backend.Device, task, shape, seconds, setUp, cpu.Seconds / seconds, SelfCheck.RelativeDistance(result, cpu.Result)));
                    clock.Restart();
                }
            }
            catch (BackendException error)
            {
                warnings.Add($"{name} was not timed in full: {error.Message}");
            }
        }

        return [.. timings.OrderBy(timing => Array.IndexOf(Tasks, timing.Task)).ThenBy(timing => timing.Shape.Depth)];
    }

    private static BarPlot Plot(IGrouping<string, Timing> task) =>
        new(task.Key, "ms", [.. task.Select(timing => ($"{timing.Name}, {timing.Shape}", timing.Seconds * 1e3))]);

    private static string[] Row(Timing t) =>
        [t.Task, t.Shape.ToString(), t.Name, $"{t.Seconds * 1e3:F2}", $"{t.SpeedUp:F2}", $"{t.Difference:G2}", $"{t.SetUp:F2}"];

    private static void Describe(JsonReport json, Timing t) => json
        .Add("backend", t.Backend).Add("device", t.Device).Add("task", $"{t.Task} {t.Shape}").Add("seconds", t.Seconds)
        .Add("setupSeconds", t.SetUp).Add("speedup", t.SpeedUp).Add("difference", t.Difference);

    private sealed record Timing(string Name, string Backend, string Device, string Task, Shape Shape, double Seconds, double SetUp, double SpeedUp, double Difference);
}
