using System.CommandLine;
using Restore.App.Options;
using Restore.App.Psfs;
using Restore.App.Restoring;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Degrading;

internal static class DegradeCommand
{
    public static Command Create()
    {
        var input = new Argument<string[]>("INPUT") { Description = "The clean image.", Arity = ArgumentArity.OneOrMore };
        var seed = new Option<int>("--seed") { Description = "The same seed gives the same noise. Default: 0.", HelpName = "N" };
        var command = new CliCommand("degrade", "Blur an image and add noise, to make a test case.")
        {
            Examples =
            [
                "restore degrade clean.png --psf gaussian:2 --gain 0.5 -o noisy.tif",
                "restore degrade clean.tif --looks 4 --seed 7 -o speckled.tif",
            ],
            Arguments = { input },
        };
        var outputs = new OutputOptions(command);
        var psfs = new PsfOptions(command);
        var noise = new NoiseFlags(command, "none, unless a level implies it");
        var inputs = new InputOptions(command);
        command.Options.Add(seed);
        command.Body = context =>
        {
            var request = new RestorationRequest(noise.Read(context), psfs.Read(context), inputs.Read(context), noise.BackgroundFile(context));
            var degradation = new Degradation(OptionChecks.Checked(request.Options, new(1, 1)), context.Get(seed));
            NamedInput source = inputs.Locate(context, context.Get(input), request.Files);
            request = request with { Reading = source.Reading };
            string target = context.Get(outputs.Path)!;
            using var dataset = new Dataset(source.Path, request with { Transfer = Transfer.Linear, Maps = MapRequest.Nothing });
            if (dataset.Psfs.Sought.Values.FirstOrDefault() is { } sought)
            {
                throw BlindSource.NeedsImage(sought);
            }

            ImageDescription image = dataset.Description.AsLinear();
            new OutputGuard(request.Files.Concat(source.Files), context.Get(outputs.Force)).CheckImage(target, image, outputs.Read(context));
            context.Warn(dataset.Warnings);

            using Backend backend = Backend.Open();
            using ImageWriter writer = ImageFiles.Create(target, image, outputs.Read(context));
            writer.Provenance = Product.Provenance($"degrade {Settings.Given(request)} --seed {context.Get(seed)}; noise: {degradation}");
            for (int volume = 0; volume < image.Times * image.Channels; volume++)
            {
                (int time, int channel) = Math.DivRem(volume, image.Channels);
                InputImages clean = dataset.Read(time, channel, Region.All(image.Shape));
                writer.Write(time, channel, degradation.Apply(clean, dataset.OptionsFor(channel), backend, context.Cancellation));
            }

            writer.Commit();
            context.Warn(writer.Warnings);
            context.Output.WriteLine($"Wrote {TerminalText.Printable(target)}; noise: {degradation}");
            return ExitCode.Done;
        };
        return command;
    }
}
