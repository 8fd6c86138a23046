using System.CommandLine;

namespace Restore.App;

internal static class RunCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("INPUT") { Description = "The image to restore." };
        var reference = new Option<string>("--reference") { Description = "A clean image: adds PSNR and SSIM to the summary and the report.", HelpName = "FILE" };
        var command = new CliCommand("run", "Remove blur and noise. Only the PSF is needed; the rest is chosen from the image.")
        {
            Examples =
            [
                "restore run cells.tif --psf psf.tif",
                "restore run cells.tif --psf widefield:na=1.4,wavelength=520,index=1.51 --offset 100",
                "restore run galaxy.fits --psf moffat:3.2,2.5 --report galaxy.html",
                "restore run radar.tif --noise gamma --strength 1.5 -o smooth.tif",
            ],
            Arguments = { input },
        };
        var outputs = new OutputOptions(command, required: false, "The file to write. Default: NAME.restored.EXT beside the input.");
        var restoration = new RestorationFlags(command);
        command.Options.Add(reference);
        var solver = new SolverFlags(command);
        var machineFlags = new MachineFlags(command);
        command.Body = context =>
        {
            RestorationRequest request = restoration.Read(context, solver.Read(context));
            WriteOptions writing = outputs.Read(context);
            string source = context.Get(input), target = context.Get(outputs.Path) ?? ImageNames.Beside(source);
            var guard = new OutputGuard(request.Files.Append(source).Append(context.Get(reference)).OfType<string>(), context.Get(outputs.Force));
            using var subject = new Subject(source, request);
            guard.CheckImage(target, subject.Description, writing);
            string? report = machineFlags.Report(context, guard);
            context.Warn(subject.Warnings);

            using Machine machine = machineFlags.Open(context);
            var file = new FileRestoration(request, writing, context.Get(reference), illustrates: report is not null && HtmlPage.IsPage(report));
            List<RunResult> results = ProgressDisplay.Show(context, machineFlags.IsQuiet(context), watch =>
                machine.Run(subject.Work, backend => file.Run(subject, target, backend, watch)));
            context.Warn(results.SelectMany(result => result.Outcome.Warnings).Concat(machine.Warnings).Except(subject.Warnings));
            if (report is not null)
            {
                RunReport.Write(report, results);
            }

            if (!machineFlags.IsQuiet(context))
            {
                RunReport.Summarise(context.Output, results, machine.Reason);
            }

            return ExitCode.Done;
        };
        return command;
    }
}
