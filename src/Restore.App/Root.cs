using System.CommandLine;
using Restore.App.Commands.Benchmarking;
using Restore.App.Commands.Comparing;
using Restore.App.Commands.Converting;
using Restore.App.Commands.Degrading;
using Restore.App.Commands.DeviceListing;
using Restore.App.Commands.Inspecting;
using Restore.App.Commands.PsfMaking;
using Restore.App.Commands.Running;
using Restore.App.Commands.Solving;
using Restore.App.Terminal;

namespace Restore.App;

/// <summary>The list of commands.</summary>
internal static class Root
{
    public static Command Create() => new CliCommand("restore", "Removes blur and noise from images.")
    {
        Examples = ["restore run cells.tif --psf psf.tif", "restore info cells.tif", "restore run --help"],
        Subcommands =
        {
            RunCommand.Create(),
            DegradeCommand.Create(),
            PsfCommand.Create(),
            SolveCommand.Create(),
            CompareCommand.Create(),
            BenchCommand.Create(),
            DevicesCommand.Create(),
            InfoCommand.Create(),
            ConvertCommand.Create(),
        },
    };
}
