using Restore.Engine.Imaging;
using Restore.Engine.Solving;

namespace Restore.App.Restoring.Reporting;

/// <summary>The lines of a summary, which a page shows too.</summary>
internal static class RunFacts
{
    private static readonly string[] ColourNames = ["red", "green", "blue"];

    /// <summary>The results that are told together: the colours of a picture, and any other channel alone.</summary>
    public static IEnumerable<RunResult[]> Pictures(IEnumerable<RunResult> results) => results
        .GroupBy(result => (result.Output, result.Time, Channel: result.ColourPicture is null ? result.Channel : -1))
        .Select(picture => picture.ToArray());

    public static string LabelOf(RunResult[] picture) => picture is [{ ColourPicture: { } label }, _, ..] ? label : picture[0].Label;

    /// <summary>Colours that go together each report the time of all three.</summary>
    public static double SecondsOf(RunResult[] picture) =>
        picture[0].Recipe.Colours is null ? picture.Sum(result => result.Outcome.Seconds) : picture[0].Outcome.Seconds;

    /// <summary>What colours share is said once, and the rest under each one's name.</summary>
    public static IEnumerable<Finding> Of(RunResult[] picture, double seconds, string? backendReason)
    {
        var time = new Finding("time", $"{picture.Sum(result => result.SearchSeconds):F2} s choosing, {seconds:F2} s restoring");
        Finding[][] facts = Array.ConvertAll(picture, Finding[] (result) => [.. OfOne(result, time, backendReason)]);
        Finding Named(Finding fact, int colour) =>
            Array.TrueForAll(facts, own => own.Contains(fact)) ? fact : fact with { Text = $"{ColourNames[colour]}: {fact.Text}" };
        return facts.SelectMany((own, colour) => own.Select(fact => Named(fact, colour)))
            .Distinct()
            .GroupBy(fact => fact.Topic)
            .SelectMany(topic => topic);
    }

    private static IEnumerable<Finding> OfOne(RunResult result, Finding time, string? backendReason)
    {
        Recipe recipe = result.Recipe;
        Outcome outcome = result.Outcome;
        string settled = outcome.Stop == StopReason.Tolerance ? ", settled" : "";
        yield return new("psf", result.Psf);
        foreach (Finding finding in result.Findings)
        {
            yield return finding;
        }

        yield return new("noise", recipe.Noise.ToString());
        yield return new("prior", EnumNames.Of(recipe.Prior) + (recipe.Options.Weight is { } weight ? $", weight {weight:G4}" : ""));
        yield return new("method", $"{outcome.Method}, {outcome.Iterations} iterations{settled}");
        if (result.Layout is { IsWhole: false } layout)
        {
            yield return new("tiles", $"{layout.Count} tiles of {layout.Window}");
        }

        yield return time;
        yield return new("backend", $"{result.Backend}, {result.Device}{(backendReason is null ? "" : $" ({backendReason})")}");
        if (result.After is not null)
        {
            yield return new("reference", $"{result.After}; before: {result.Before}");
        }

        yield return new("repeat", result.Repeat);
    }
}
