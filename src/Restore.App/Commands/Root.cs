using System.CommandLine;

namespace Restore.App;

/// <summary>The list of commands.</summary>
internal static class Root
{
    public static Command Create() => new CliCommand("restore", "Removes blur and noise from images.")
    {
        Examples = ["restore info cells.tif", "restore convert cells.tif -o cells.ome.tif"],
        Subcommands =
        {
            PsfCommand.Create(),
            InfoCommand.Create(),
            ConvertCommand.Create(),
        },
    };
}
