using System.CommandLine;
using Restore.App.Options;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Converting;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string[]>("INPUT") { Description = "The image to read.", Arity = ArgumentArity.OneOrMore };
        var command = new CliCommand("convert", "Change an image's format, and no value.")
        {
            Examples =
            [
                "restore convert cells.tif -o cells.ome.tif",
                "restore convert slices/ --sequence -o stack.tif",
                "restore convert exposure.fits --hdu SCI,2 -o chip2.npy",
                "restore convert cells.restored.tif --type uint16 -o cells16.tif",
            ],
            Arguments = { input },
        };
        var outputs = new OutputOptions(command);
        var inputs = new InputOptions(command);
        command.Body = context =>
        {
            NamedInput source = inputs.Locate(context, context.Get(input));
            string target = context.Get(outputs.Path)!;
            WriteOptions options = outputs.Read(context);
            new OutputGuard(source.Files, context.Get(outputs.Force)).CheckImage(target);
            using ImageReader reader = source.Open();
            context.Warn(reader.Warnings);
            context.Warn(Conversion.Copy(reader, target, options, context.Cancellation));
            return ExitCode.Done;
        };
        return command;
    }
}
