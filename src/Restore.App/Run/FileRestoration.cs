using System.Diagnostics;

namespace Restore.App;

/// <summary>Restores one file: chooses the settings of each channel, restores every volume, and writes the output.</summary>
/// <param name="request">What the user asked for.</param>
/// <param name="writing">The output's type.</param>
/// <param name="referenceFile">A clean image to measure against.</param>
/// <param name="illustrates">Whether to keep pictures and curves for an HTML report.</param>
internal sealed class FileRestoration(RestorationRequest request, WriteOptions writing, string? referenceFile, bool illustrates)
{
    private const int MostIllustrated = 12;

    private int illustrated;

    /// <summary>The output appears only once it is whole. Every result carries the file's warnings.</summary>
    public List<RunResult> Run(Subject subject, string output, Backend backend, Watch watch)
    {
        ImageDescription image = subject.Description;
        using Companion? reference = Companion.Open(referenceFile, "reference", image, request.Reading);
        (int[] Channels, Recipe Recipe, double Seconds)[] groups = [.. subject.ChannelGroups.Select(channels =>
        {
            long began = Stopwatch.GetTimestamp();
            Recipe recipe = Tuner.Choose(subject.SceneOf(channels), subject.OptionsFor(channels[0]), backend, watch.About(subject.Label(null, channels.Length == 1 ? channels[0] : null)));
            return (channels, recipe, Stopwatch.GetElapsedTime(began).TotalSeconds);
        })];
        using ImageWriter writer = ImageFiles.Create(output, image, writing);
        writer.Provenance = Product.Provenance($"run {Settings.Given(request)} {string.Join("; ", groups.Select(group => Settings.Chosen(group.Recipe)))}".Replace("  ", " "));
        List<RunResult> results = [];
        for (int time = 0; time < image.Times; time++)
        {
            foreach ((int[] channels, Recipe recipe, double seconds) in groups)
            {
                foreach (int channel in channels)
                {
                    RunResult result = Restore(subject, time, channel, recipe, writer, reference, backend, watch);
                    results.Add(result with { Output = output, SearchSeconds = time == 0 && channel == channels[0] ? seconds : 0 });
                }
            }
        }

        watch.Cancellation.ThrowIfCancellationRequested();
        writer.Commit();
        string[] warnings = [.. subject.Warnings, .. writer.Warnings];
        return [.. results.Select(result => result with { Outcome = result.Outcome with { Warnings = [.. warnings, .. result.Outcome.Warnings] } })];
    }

    private RunResult Restore(Subject subject, int time, int channel, Recipe recipe, ImageWriter writer, Companion? reference, Backend backend, Watch watch)
    {
        var whole = Region.All(subject.Description.Shape);
        string label = subject.Label(time, channel);
        Exposure exposure = subject.Read(time, channel, whole);
        Inspection? inspection = illustrates && illustrated++ < MostIllustrated ? new() : null;
        Restoration restored = Restorer.Apply(recipe, exposure, backend, watch.About(label), inspection);
        writer.Write(time, channel, restored.Image);
        Volume? clean = reference?.Read(time, channel, whole);
        return new(subject.Path, "", label, time, channel, recipe, restored.Outcome, backend.Name, backend.Device)
        {
            Before = clean is null ? null : Likeness.Of(exposure.Pixels, clean),
            After = clean is null ? null : Likeness.Of(restored.Image, clean),
            Pictures = inspection is null ? [] : RunReport.Pictures(exposure.Pixels, restored.Image, inspection.Residual!, recipe.Options),
            Objective = inspection?.Objective ?? [],
        };
    }
}
