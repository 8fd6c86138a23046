using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>--axes, --hdu and --series, for every command that reads an image.</summary>
internal sealed class InputOptions
{
    private readonly Option<string> axes = new("--axes")
    {
        Description = "Names the stored axes, slowest first, such as CYX or YXC. Three unnamed axes are ZYX, but three planes in FITS are colours.",
    };

    private readonly Option<string> hdu = new("--hdu")
    {
        Description = "The FITS extension to read: a number (0 is the primary), SCI or SCI,2. Default: the first image.",
    };

    private readonly Option<string> series = new("--series")
    {
        Description = "One image of a file that holds several, such as a scene or a position, from 1. Default: the first.",
        HelpName = "N",
    };

    public InputOptions(Command command)
    {
        command.Options.Add(axes);
        command.Options.Add(hdu);
        command.Options.Add(series);
    }

    public ReadOptions Read(CommandContext context) => new(context.Get(axes), context.Get(hdu)) { Series = Series(context) };

    private int? Series(CommandContext context) => context.Get(series) switch
    {
        null => null,
        var text when int.TryParse(text, out int number) && number >= 1 => number,
        var other => throw new InvalidInputException($"--series {other} is not an image's number. Count from 1; restore info shows how many there are."),
    };
}
