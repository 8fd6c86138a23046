using System.CommandLine;
using Restore.App.Options;
using Restore.App.Restoring;
using Restore.App.Terminal;

namespace Restore.App.Commands.Running;

internal static class RunCommand
{
    public static Command Create()
    {
        var inputs = new Argument<string[]>("INPUT") { Description = "The images to restore: files, folders or wildcards.", Arity = ArgumentArity.OneOrMore };
        var reference = new Option<string>("--reference")
        {
            Description = "A clean image, or a folder of them under the inputs' names: adds PSNR and SSIM to the summary and the report.",
            HelpName = "FILE",
        };
        var savedPsf = new Option<string>("--save-psf")
        {
            Description = "Write the PSF that was used, to look at or for the next files. Of a varying one, that of the middle.",
            HelpName = "FILE",
        };
        var command = new CliCommand("run", "Remove blur and noise. Give the PSF or --psf auto; the rest is chosen from the image.")
        {
            Examples =
            [
                "restore run shaken.jpg --psf auto -o sharp.jpg",
                "restore run cells.czi --psf widefield:sample-index=1.33,depth=auto",
                "restore run cells.tif --psf psf.tif --offset 100",
                "restore run cells.tif --psf widefield:na=1.4,wavelength=520,index=1.51",
                "restore run galaxy.fits --psf stars --save-psf psf.fits --report galaxy.html",
                "restore run radar.tif --noise gamma --strength 1.5 -o smooth.tif",
                "restore run plate/ --psf psf.tif -o restored/ --resume",
                "restore run embryo.tif --psf psf.tif --max-memory 16G --slurm 20",
            ],
            Arguments = { inputs },
            FirstOptions = ["--psf", "--output", "--strength", "--offset", "--voxel", "--report", "--force"],
        };
        var outputs = new OutputOptions(command, required: false, "The file to write, or the folder for several. Default: NAME.restored.EXT beside each input.");
        var restoration = new RestorationFlags(command, takesAllSeries: true);
        var photographs = new PhotographFlags(command);
        command.Options.Add(savedPsf);
        command.Options.Add(reference);
        var solver = new SolverFlags(command);
        var machine = new MachineFlags(command);
        var scale = new ScaleFlags(command);
        var forPrograms = new ProgramFlags(command);
        command.Body = context =>
        {
            (Shard? shard, SlurmRequest? slurm) = scale.Sharing(context, machine.Threads(context));
            var named = new RunInputs(context.Get(inputs), context.Get(outputs.Path))
            {
                AreSequences = restoration.Inputs.WantsSequence(context),
                WantsAllSeries = restoration.Inputs.WantsAllSeries(context),
            };
            RestorationRequest request = photographs.AddTo(restoration.Read(context, solver.Read(context)), context);
            var run = new RunRequest(request, outputs.Read(context), scale.Budget(context, slurm))
            {
                Reference = context.Get(reference),
                SavedPsf = context.Get(savedPsf),
                Threads = machine.Threads(context),
                Force = context.Get(outputs.Force),
                Resumes = scale.Resumes(context) || shard is not null || slurm is not null,
                IsBatch = named.IsBatch,
            };
            if (run.SavedPsf is not null && (run.IsBatch || shard is not null || slurm is not null))
            {
                throw new InvalidInputException("--save-psf is for one image in one run. Save the PSF from one, and give that file to the rest.");
            }

            context.Warn(PsfAmongInputs(named.Named, request));
            RunSession session = forPrograms.AddTo(new(context, machine, shard, slurm));
            return run.IsBatch ? BatchRun.Run(session, run, named) : SingleRun.Run(session, run, named.Jobs(run, run.Auxiliaries)[0]);
        };
        return command;
    }

    // Other tools take the PSF as their second argument.
    private static IEnumerable<string> PsfAmongInputs(IReadOnlyList<string> inputs, RestorationRequest request) =>
        inputs is [var image, var second] && request.Psfs.Sources.Count == 0 && Path.GetFileName(second).Contains("psf", StringComparison.OrdinalIgnoreCase)
            ? [$"{second} is taken as a second image, and both are only denoised. If it is the PSF, write: restore run {image} --psf {second}"]
            : [];
}
