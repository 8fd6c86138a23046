using System.CommandLine;
using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Commands.DeviceListing;

internal static class DevicesCommand
{
    public static Command Create()
    {
        var check = new Option<bool>("--check") { Description = "Run every kernel on each device, and compare it with the CPU." };
        var command = new CliCommand("devices", "List the devices that --backend can name.")
        {
            Examples = ["restore devices", "restore devices --check"],
            Options = { check },
        };
        command.Body = context =>
        {
            using Backend cpu = Backend.Open();
            Line(context, "cpu", $"{cpu.Device}, {Gigabytes(cpu.Memory)}");
            bool sound = true;
            foreach (string kind in Devices.Kinds)
            {
                DeviceList devices = Devices.List(kind);
                if (devices.Found.Count == 0)
                {
                    Line(context, kind, $"{(devices.IsBroken ? "unusable" : "absent")}: {devices.Absence}");
                }

                foreach (DeviceInfo device in devices.Found)
                {
                    Line(context, device.Name, kind == "emulator"
                        ? "ILGPU's emulator, for tests: far slower than the CPU backend"
                        : $"{device.Description}, {Gigabytes(device.Memory)}{Remark(device)}");
                    sound &= !context.Get(check) || Check(context, device, cpu);
                }
            }

            return sound ? ExitCode.Done : ExitCode.Failed;
        };
        return command;
    }

    private static bool Check(CommandContext context, DeviceInfo device, Backend cpu)
    {
        try
        {
            using Backend backend = context.Platform.Open(device.Name, 0);
            Comparison[] comparisons = SelfCheck.Thorough(backend, cpu);
            (string Name, double Difference)[] results = ProgressDisplay.Show(context, quiet: false, monitor => comparisons.Select((comparison, index) =>
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                monitor.Progress?.Report(new($"checking {device.Name}", index, comparisons.Length));
                return (comparison.Name, comparison.Difference());
            }).ToArray());
            string[] wrong = [.. results.Where(result => !SelfCheck.IsRounding(result.Difference)).Select(result => $"{result.Name} by {result.Difference:G2}")];
            Line(context, "", wrong.Length == 0
                ? $"all {results.Length} kernels agree with the CPU, within {results.Max(result => result.Difference):G2}"
                : $"FAILED: it differs from the CPU on {string.Join(", ", wrong)}");
            return wrong.Length == 0;
        }
        catch (BackendException error)
        {
            Line(context, "", $"FAILED: {error.Message}");
            return false;
        }
    }

    private static string Remark(DeviceInfo device) => device switch
    {
        { IsGpu: false } => ", not a GPU",
        { SharesHostMemory: true } => ", integrated",
        _ => "",
    };

    private static string Gigabytes(long bytes) => $"{bytes / (double)(1 << 30):F1} GB";

    private static void Line(CommandContext context, string name, string text) =>
        context.Output.WriteLine($"{name,-11} {TerminalText.Printable(text)}");
}
