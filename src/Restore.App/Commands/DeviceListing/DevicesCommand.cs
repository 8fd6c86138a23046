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
                IReadOnlyList<DeviceInfo> devices = Devices.List(kind, out string absence);
                if (devices.Count == 0)
                {
                    Line(context, kind, $"absent: {absence}");
                }

                foreach (DeviceInfo device in devices)
                {
                    Line(context, device.Name, kind == "emulator"
                        ? "ILGPU's emulator, for tests: far slower than the CPU backend"
                        : $"{device.Description}, {Gigabytes(device.Memory)}{(device.IsGpu ? "" : ", not a GPU")}");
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
            using Backend backend = Backend.Open(device.Name);
            (string Name, double Difference)[] results = ProgressDisplay.Show(context, quiet: false, monitor => SelfCheck.All.Select((probe, index) =>
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                monitor.Progress?.Report(new($"checking {device.Name}", index, SelfCheck.All.Count));
                return (probe.Name, SelfCheck.Difference(probe, backend, cpu));
            }).ToArray());
            string[] wrong = [.. results.Where(result => !(result.Difference <= SelfCheck.Tolerance)).Select(result => $"{result.Name} by {result.Difference:G2}")];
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

    private static string Gigabytes(long bytes) => $"{bytes / (double)(1 << 30):F1} GB";

    private static void Line(CommandContext context, string name, string text) =>
        context.Output.WriteLine($"{name,-11} {TerminalText.Printable(text)}");
}
