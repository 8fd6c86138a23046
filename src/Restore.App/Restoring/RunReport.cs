using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;
using Restore.Formats.Storage;

namespace Restore.App.Restoring;

/// <summary>Tells what a run did: on the terminal, as JSON, or as a page.</summary>
internal static class RunReport
{
    /// <summary>The summary of one file. A series has one entry for each channel.</summary>
    public static void Summarise(TextWriter output, IReadOnlyList<RunResult> results, string? backendReason)
    {
        foreach (var channel in results.GroupBy(result => result.Channel))
        {
            RunResult first = channel.First();
            string heading = channel.Count() > 1 ? $"{first.Label}, and {channel.Count() - 1} more time points" : first.Label;
            output.WriteLine(TerminalText.Printable(heading));
            foreach (string[] fact in Facts(first, channel.Sum(result => result.Outcome.Seconds), backendReason))
            {
                output.WriteLine($"  {fact[0],-9} {TerminalText.Printable(fact[1])}");
            }
        }

        output.WriteLine($"Wrote {TerminalText.Printable(results[0].Output)}");
    }

    /// <summary>One line for a file of a batch, about its first volume.</summary>
    public static string Brief(IReadOnlyList<RunResult> results) =>
        string.Join("; ", Facts(results[0], 0, null)
            .Where(fact => fact[0] is "psf" or "noise" or "prior" or "tiles" or "reference")
            .Select(fact => fact[1]));

    public static void Write(string path, IReadOnlyList<RunResult> results) =>
        AtomicFile.WriteAllText(path, HtmlPage.IsPage(path) ? Page(results) : Json(results));

    public static string Json(IReadOnlyList<RunResult> results) => JsonReport.Render(results, Describe);

    private static IEnumerable<string[]> Facts(RunResult result, double seconds, string? backendReason)
    {
        Recipe recipe = result.Recipe;
        Outcome outcome = result.Outcome;
        string settled = outcome.Stop == StopReason.Tolerance ? ", settled" : "";
        if (!result.Findings.Any(finding => finding is { Topic: "psf" } && finding.Text == result.Psf))
        {
            yield return ["psf", result.Psf];
        }

        foreach (Finding finding in result.Findings)
        {
            yield return [finding.Topic, finding.Text];
        }

        yield return ["noise", recipe.Noise.ToString()];
        yield return ["prior", EnumNames.Of(recipe.Prior) + (recipe.Options.Weight is { } weight ? $", weight {weight:G4}" : "")];
        yield return ["method", $"{outcome.Method}, {outcome.Iterations} iterations{settled}"];
        if (result.Layout is { IsWhole: false } layout)
        {
            yield return ["tiles", $"{layout.Count} tiles of {layout.Window}"];
        }

        yield return ["time", $"{result.SearchSeconds:F2} s choosing, {seconds:F2} s restoring"];
        yield return ["backend", $"{result.Backend}, {result.Device}{(backendReason is null ? "" : $" ({backendReason})")}"];
        if (result.After is not null)
        {
            yield return ["reference", $"{result.After}; before: {result.Before}"];
        }

        yield return ["repeat", result.Repeat];
    }

    private static void Describe(JsonReport json, RunResult result)
    {
        Recipe recipe = result.Recipe;
        RestoreOptions options = recipe.Options;
        json.Add("input", result.Input).Add("output", result.Output).Add("time", result.Time).Add("channel", result.Channel)
            .Add("series", result.Series).Add("psf", result.Psf)
            .Add(result.Outcome, result.Backend, result.Device).Add("searchSeconds", result.SearchSeconds).Add("tiles", result.Layout?.Count)
            .Add("prior", EnumNames.Of(recipe.Prior)).Add("weight", recipe.Weight)
            .Group("noise", noise => noise.Add("model", EnumNames.Of(recipe.Noise.Model))
                .Add("gain", options.Gain).Add("readNoise", options.ReadNoise).Add("looks", options.Looks).Add("sigma", options.Sigma)
                .Add("correlation", [recipe.Noise.CorrelationY, recipe.Noise.CorrelationX]))
            .Add("psnr", result.After?.Psnr).Add("ssim", result.After?.Ssim).Add("repeat", result.Repeat)
            .Add("found", result.Findings.Select(finding => $"{finding.Topic}: {finding.Text}"));
    }

    private static string Page(IReadOnlyList<RunResult> results)
    {
        var page = new HtmlPage("Restoration");
        foreach (RunResult result in results)
        {
            page.Heading(result.Label).Warnings(result.Outcome.Warnings);
            if (result.Illustration is { } shown)
            {
                page.Viewer(shown.Viewer).Paragraph(shown.Note).Pictures(shown.Psf);
            }

            page.Table(new(["output", result.Output], [.. Facts(result, result.Outcome.Seconds, null)]));
        }

        return page.ToString();
    }
}
