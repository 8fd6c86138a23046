using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Solving;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Comparing;

/// <summary>Tells how a race went: as a table, as JSON, or as a page.</summary>
internal sealed class RaceReport(
    string title, string problem, RaceResult race, IReadOnlyList<(string Name, Volume Image)> observations, string backend, string device)
{
    // Decibels for a tenfold ratio.
    private const int AmplitudeScale = 20;
    private const int PowerScale = 10;

    private const int FirstAccuracyColumn = 5;

    private static readonly int[] Accuracies = [-20, -40, -60];

    public IEnumerable<string> Warnings => race.Warnings.Concat(race.Laps.SelectMany(lap => lap.Outcome.Warnings)).Distinct();

    private string Note => $"{problem} Distances are to the limit ({race.Limit}, objective {race.Minimum:G8}), relative to that of the start. "
        + $"Seconds are on {backend} ({device}), without the measuring.";

    private Table Table => new(
        ["method", "iterations", "seconds", "objective", "dB", .. Accuracies.SelectMany(level => (string[])[$"to {level} dB", "s"])],
        [.. race.Laps.Select(Row)])
    {
        PartsAt = FirstAccuracyColumn,
        Dependent = [.. Accuracies.Select((_, index) => FirstAccuracyColumn + 2 * index + 1)],
    };

    public void Write(string path) => AtomicFile.WriteAllText(path, HtmlPage.IsPage(path) ? Page() : HistoryCsv.IsCsv(path) ? Csv() : Json());

    public override string ToString() => Table + TerminalText.Printable(Note) + Environment.NewLine;

    private static string[] Row(Lap lap) =>
    [
        lap.Label,
        $"{lap.Outcome.Iterations}",
        $"{lap.Outcome.Seconds:F3}",
        lap.Objective is [.., var value] ? $"{value:G8}" : "-",
        lap.Distance is [.., var last] ? $"{LinePlot.Decibels(last, AmplitudeScale):F1}" : "-",
        .. Accuracies.SelectMany(level => Reaching(lap, level)),
    ];

    /// <summary>The iterations and the seconds after which a method stays within an accuracy.</summary>
    private static string[] Reaching(Lap lap, int decibels)
    {
        int lastOutside = lap.Distance.FindLastIndex(ratio => !(LinePlot.Decibels(ratio, AmplitudeScale) <= decibels));
        int index = lastOutside + 1;
        return index < lap.Distance.Count ? [$"{index + 1}", $"{lap.Seconds[index]:F3}"] : ["-", "-"];
    }

    private string Csv() => HistoryCsv.Render(race.Laps.SelectMany(lap =>
        lap.Objective.Select((value, n) => new HistoryRow(lap.Label, n + 1, value, lap.Distance[n], lap.Seconds[n]))));

    private string Json() => JsonReport.Render(race.Laps, (json, lap) => json
        .Add("label", lap.Label)
        .Add(lap.Outcome, backend, device)
        .Add("problem", problem)
        .Group("limit", limit => limit
            .Add("source", race.Limit)
            .Add("objective", race.Minimum)
            .Add("warnings", race.Warnings))
        .Group("history", history => history
            .Add("objective", lap.Objective)
            .Add("distance", lap.Distance)
            .Add("bregman", lap.Bregman)
            .Add("seconds", lap.Seconds)));

    private string Page()
    {
        (float, float)[] ranges = [.. race.Laps[0].Images.Select(Thumbnail.Range)];
        double firstGap = race.Laps.Max(lap => Math.Abs(lap.Objective.FirstOrDefault() - race.Minimum));
        bool hasOneUnknown = ranges.Length == 1;
        var observed = observations.Select(entry =>
            Thumbnail.Of(entry.Name, entry.Image, hasOneUnknown ? ranges[0] : Thumbnail.Range(entry.Image)));
        var solved = race.Laps.SelectMany(lap => lap.Images.Select((image, k) =>
            Thumbnail.Of(hasOneUnknown ? lap.Label : $"{lap.Label}, unknown {k + 1}", image, ranges[k])));
        IEnumerable<double> Gaps(Lap lap) =>
            lap.Objective.Select(value => LinePlot.Decibels((value - race.Minimum) / firstGap, PowerScale));
        IEnumerable<double> Euclidean(Lap lap) => lap.Distance.Select(ratio => LinePlot.Decibels(ratio, AmplitudeScale));
        IEnumerable<double> Bregman(Lap lap) => lap.Bregman.Select(ratio => LinePlot.Decibels(ratio, PowerScale));
        return new HtmlPage(title).Table(Table).Paragraph(Note).Warnings(Warnings)
            .Heading("Pictures")
            .Pictures([.. observed, .. solved])
            .Heading("Convergence")
            .Plots([
                .. Pair("objective above the limit's (dB)", Gaps),
                .. Pair("Euclidean distance to the limit (dB)", Euclidean),
                .. Pair($"Bregman distance to the limit, {race.Entropy.Name} (dB)", Bregman)])
            .ToString();
    }

    private LinePlot[] Pair(string quantity, Func<Lap, IEnumerable<double>> values) =>
    [
        new("iterations", quantity, [.. race.Laps.Select(lap => new Curve(lap.Label, [.. lap.Seconds.Select((_, n) => n + 1.0)], [.. values(lap)]))]),
        new("seconds", quantity, [.. race.Laps.Select(lap => new Curve(lap.Label, lap.Seconds, [.. values(lap)]))]),
    ];
}
