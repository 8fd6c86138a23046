using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Sequences;

namespace Restore.App.Options;

/// <summary>--axes, --hdu, --series and --sequence, for every command that reads an image.</summary>
internal sealed class InputOptions
{
    private const string All = "all";

    private readonly Option<string> axes = new("--axes")
    {
        Description = "Names the stored axes, slowest first, such as CYX or YXC. Three unnamed axes are ZYX, but three planes in FITS are colours.",
    };

    private readonly Option<string> hdu = new("--hdu")
    {
        Description = "The FITS extension to read: a number (0 is the primary), SCI or SCI,2. Default: the first image.",
    };

    private readonly Option<string> series = new("--series");

    private readonly Option<bool> sequence = new("--sequence")
    {
        Description = "The folder or wildcard is one image, its files in natural order. They are slices unless --axes starts with T or C.",
    };

    private readonly bool takesAll;

    /// <param name="command">It gets the options.</param>
    /// <param name="takesAll">Whether it can work through every image of a file.</param>
    public InputOptions(Command command, bool takesAll = false)
    {
        this.takesAll = takesAll;
        series.HelpName = takesAll ? $"N|{All}" : "N";
        series.Description = "One image of a file that holds several, such as a scene or a position, from 1. Default: the first."
            + (takesAll ? $" With {All}, each gets an output of its own." : "");
        command.Options.Add(axes);
        command.Options.Add(hdu);
        command.Options.Add(series);
        command.Options.Add(sequence);
    }

    public bool WantsAllSeries(CommandContext context) => takesAll && context.Get(series) == All;

    public bool WantsSequence(CommandContext context) => context.Get(sequence);

    /// <summary>What holds for any input. <see cref="Locate"/> adds the files of a sequence.</summary>
    public ReadOptions Read(CommandContext context) => new(context.Get(axes), context.Get(hdu)) { Series = Series(context) };

    /// <summary>The one image that some words name. A shell makes many of a wildcard.</summary>
    /// <param name="context">The command line.</param>
    /// <param name="named">The words.</param>
    /// <param name="others">Files that the command reads for other ends.</param>
    public NamedInput Locate(CommandContext context, string[] named, IEnumerable<string>? others = null)
    {
        if (WantsSequence(context))
        {
            SequenceFiles files = SequenceFiles.Find(named, others ?? []);
            return new(files.Path, Read(context) with { Sequence = files });
        }

        return named is [var only]
            ? new(only, Read(context))
            : throw new InvalidInputException($"One image is read, but '{named[1]}' follows '{named[0]}'. Name one, or add --sequence to read them all as one.");
    }

    private int? Series(CommandContext context) => context.Get(series) switch
    {
        null => null,
        All when takesAll => null,
        All => throw new InvalidInputException($"Only restore run takes --series {All}. Give an image's number, from 1."),
        var text when int.TryParse(text, out int number) && number >= 1 => number,
        var other => throw new InvalidInputException($"--series {other} is not an image's number. Count from 1; restore info shows how many there are."),
    };
}
