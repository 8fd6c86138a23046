using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>--axes and --hdu, for every command that reads an image.</summary>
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

    public InputOptions(Command command)
    {
        command.Options.Add(axes);
        command.Options.Add(hdu);
    }

    public ReadOptions Read(CommandContext context) => new(context.Get(axes), context.Get(hdu));
}
