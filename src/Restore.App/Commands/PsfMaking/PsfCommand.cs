using System.CommandLine;
using Restore.App.Options;
using Restore.App.Psfs;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.PsfMaking;

internal static class PsfCommand
{
    public static Command Create()
    {
        var spec = new Argument<string?>("SPEC")
        {
            Description = $"A PSF file, or {PsfSpec.Examples}.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var bead = new Option<string>("--from-bead")
        {
            Description = "An image of beads, in place of SPEC. The good ones are averaged, without their background.",
            HelpName = "FILE",
        };
        var diameter = new Option<string>("--bead-diameter") { Description = "In nm. The beads' own width is taken out of the PSF.", HelpName = "D" };
        var size = new Option<string>("--size") { Description = "The size in pixels. Default: what the PSF needs.", HelpName = "Z,Y,X" };
        var command = new CliCommand("psf", "Write a PSF, from a formula, the optics or an image of a bead.")
        {
            Examples =
            [
                "restore psf gaussian:3,1,1 -o psf.tif",
                "restore psf widefield:na=1.4,wavelength=520,index=1.5 --voxel 65,65 -o psf.tif",
                "restore psf --from-bead beads.tif --bead-diameter 100 -o psf.tif",
            ],
            Arguments = { spec },
            Options = { bead, diameter, size },
        };
        var outputs = new OutputOptions(command);
        var psfs = new PsfOptions(command, withPsf: false);
        var inputs = new InputOptions(command);
        command.Body = context =>
        {
            string? named = context.Parsed.GetValue(spec), beadFile = context.Get(bead);
            if (named is null == beadFile is null)
            {
                throw new InvalidInputException("Give either a SPEC, such as gaussian:2, or --from-bead FILE.");
            }

            if (beadFile is null && context.Get(diameter) is not null)
            {
                throw new InvalidInputException("--bead-diameter goes with --from-bead. Leave it out.");
            }

            NamedInput source = inputs.Locate(context, [named ?? beadFile!]);
            string target = context.Get(outputs.Path)!;
            PsfRequest request = psfs.Read(context) with
            {
                Sources = [source.Path],
                IsBead = beadFile is not null,
                BeadDiameter = context.Get(diameter) is { } nanometres ? Flags.Number(nanometres, diameter.Name) : null,
                Reading = source.Reading,
                Size = context.Get(size) is not { } text ? null : NumberList.ParseShape(text)
                    ?? throw new InvalidInputException($"--size {text} is not a size. Give Z,Y,X or Y,X in pixels, such as 31,65,65."),
            };
            new OutputGuard(request.Files.Any() ? source.Files : [], context.Get(outputs.Force)).CheckImage(target);
            ResolvedPsfs made = PsfResolver.Resolve(request, image: null);
            context.Warn(made.Warnings);
            context.Warn(made.Oversampling is [{ } found] ? [$"By its header the PSF is oversampled by {found}, so it was resampled."] : []);
            string provenance = $"psf {(request.IsBead ? "--from-bead " : "")}{Path.GetFileName(request.Sources[0])}";
            context.Warn(PsfWriter.Write(made, target, outputs.Read(context), provenance, context.Cancellation));
            string origin = string.Concat(made.Findings.Values.Select(text => $"; {text}"));
            context.Output.WriteLine(TerminalText.Printable($"{target}: a PSF of {PsfWriter.Describe(made).Shape}{origin}"));
            return ExitCode.Done;
        };
        return command;
    }
}
