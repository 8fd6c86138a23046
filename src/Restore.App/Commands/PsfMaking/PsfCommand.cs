using System.CommandLine;
using Restore.App.Options;
using Restore.App.Psfs;
using Restore.App.Terminal;
using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Samples;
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
            Description = "An image of a bead, in place of SPEC. Its background is removed, and it is centred and cropped.",
            HelpName = "FILE",
        };
        var size = new Option<string>("--size") { Description = "The size in pixels. Default: what the PSF needs.", HelpName = "Z,Y,X" };
        var command = new CliCommand("psf", "Write a PSF, from a formula, the optics or an image of a bead.")
        {
            Examples =
            [
                "restore psf gaussian:3,1,1 -o psf.tif",
                "restore psf widefield:na=1.4,wavelength=520,index=1.51 --voxel 200,65,65 -o psf.tif",
                "restore psf --from-bead bead.tif -o psf.tif",
            ],
            Arguments = { spec },
            Options = { bead, size },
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

            NamedInput source = inputs.Locate(context, [named ?? beadFile!]);
            string target = context.Get(outputs.Path)!;
            PsfRequest request = psfs.Read(context) with
            {
                Sources = [source.Path],
                IsBead = beadFile is not null,
                Reading = source.Reading,
                Size = context.Get(size) is not { } text ? null : NumberList.ParseShape(text)
                    ?? throw new InvalidInputException($"--size {text} is not a size. Give Z,Y,X or Y,X in pixels, such as 31,65,65."),
            };
            new OutputGuard(request.Files.Any() ? source.Files : [], context.Get(outputs.Force)).CheckImage(target);
            Write(PsfResolver.Resolve(request, image: null), request, target, outputs.Read(context), context);
            return ExitCode.Done;
        };
        return command;
    }

    private static void Write(ResolvedPsfs psfs, PsfRequest request, string target, WriteOptions options, CommandContext context)
    {
        context.Warn(psfs.Warnings);
        context.Warn(psfs.Oversampling is [{ } found] ? [$"By its header the PSF is oversampled by {found}, so it was resampled."] : []);
        Shape shape = Shape.From(axis => psfs.PerChannel.Max(psf => psf.Shape[axis]));
        var description = new ImageDescription(shape) { Channels = psfs.PerChannel.Count, Voxel = psfs.Voxel };
        using ImageWriter writer = ImageFiles.Create(target, description, options);
        writer.Provenance = Product.Provenance($"psf {(request.IsBead ? "--from-bead " : "")}{Path.GetFileName(request.Sources[0])}");
        for (int channel = 0; channel < description.Channels; channel++)
        {
            Volume psf = PsfGrid.Reframe(psfs.PerChannel[channel], shape);
            if (writer.Encoding.Type.IsInteger())
            {
                // A PSF that sums to 1 would round to zeros. Its scale is free, so its peak takes the top of the type.
                PsfGrid.Scale(psf, writer.Encoding.Type.Greatest() / PsfGrid.Peak(psf).Value);
            }

            writer.Write(0, channel, Region.All(shape), psf);
        }

        context.Cancellation.ThrowIfCancellationRequested();
        writer.Commit();
        context.Warn(writer.Warnings);
        context.Output.WriteLine($"{target}: a PSF of {shape}");
    }
}
