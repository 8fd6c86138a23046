using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Solving;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Comparing;

/// <summary>Tells how a race went: as a table, as JSON, or as a page.</summary>
internal sealed class RaceReport(string title, string problem, RaceResult race, IReadOnlyList<(string Name, Volume Image)> observations, string backend, string device)
{
    private static readonly int[] Accuracies = [-20, -40, -60];

    public IEnumerable<string> Warnings => race.Laps.SelectMany(lap => lap.Outcome.Warnings).Distinct();

    private string Note => $"{problem}Distances are to the limit ({race.Limit}, objective {race.Minimum:G8}), relative to that of the start. "
        + $"Seconds are on {backend} ({device}), without the measuring.";

    private Table Table => new(
        ["method", "iterations", "seconds", "objective", "dB", .. Accuracies.SelectMany(level => (string[])[$"to {level} dB", "s"])],
        [.. race.Laps.Select(string[] (lap) =>
        [
            lap.Label, $"{lap.Outcome.Iterations}", $"{lap.Outcome.Seconds:F3}", lap.Objective is [.., var value] ? $"{value:G8}" : "-",
            lap.Distance is [.., var last] ? $"{LinePlot.Decibels(last, 20):F1}" : "-", .. Accuracies.SelectMany(level => Reaching(lap, level)),
        ])]);

    public void Write(string path) => AtomicFile.WriteAllText(path, HtmlPage.IsPage(path) ? Page() : JsonReport.Render(race.Laps, (json, lap) => json
        .Add("label", lap.Label).Add(lap.Outcome, backend, device)
        .Group("history", history => history.Add("objective", lap.Objective).Add("distance", lap.Distance).Add("bregman", lap.Bregman).Add("seconds", lap.Seconds))));

    public override string ToString() => Table + TerminalText.Printable(Note) + Environment.NewLine;

    /// <summary>The iterations and the seconds after which a method stays within an accuracy.</summary>
    private static string[] Reaching(Lap lap, int decibels) => lap.Distance.FindLastIndex(ratio => !(LinePlot.Decibels(ratio, 20) <= decibels)) + 1 is var index && index < lap.Distance.Count
        ? [$"{index + 1}", $"{lap.Seconds[index]:F3}"]
        : ["-", "-"];

    private string Page()
    {
        (float, float)[] ranges = [.. race.Laps[0].Images.Select(Thumbnail.Range)];
        double firstGap = race.Laps.Max(lap => Math.Abs(lap.Objective.FirstOrDefault() - race.Minimum));
        return new HtmlPage(title).Table(Table).Paragraph(Note)
            .Heading("Pictures")
            .Pictures([
                .. observations.Select(entry => Thumbnail.Of(entry.Name, entry.Image, ranges.Length == 1 ? ranges[0] : Thumbnail.Range(entry.Image))),
                .. race.Laps.SelectMany(lap => lap.Images.Select((image, k) => Thumbnail.Of(ranges.Length == 1 ? lap.Label : $"{lap.Label}, unknown {k + 1}", image, ranges[k])))])
            .Heading("Convergence")
            .Plots([
                .. Pair("objective above the limit's (dB)", lap => lap.Objective.Select(value => LinePlot.Decibels((value - race.Minimum) / firstGap, 10))),
                .. Pair("Euclidean distance to the limit (dB)", lap => lap.Distance.Select(ratio => LinePlot.Decibels(ratio, 20))),
                .. Pair($"Bregman distance to the limit, {race.Entropy.Name} (dB)", lap => lap.Bregman.Select(ratio => LinePlot.Decibels(ratio, 10)))])
            .ToString();
    }

    private LinePlot[] Pair(string quantity, Func<Lap, IEnumerable<double>> values) =>
    [
        new("iterations", quantity, [.. race.Laps.Select(lap => new Curve(lap.Label, [.. lap.Seconds.Select((_, n) => n + 1.0)], [.. values(lap)]))]),
        new("seconds", quantity, [.. race.Laps.Select(lap => new Curve(lap.Label, lap.Seconds, [.. values(lap)]))]),
    ];
}
