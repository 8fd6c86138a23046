using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Formats.Storage;

namespace Restore.App.Restoring.Reporting;

/// <summary>Tells what a run did: on the terminal, as JSON, or as a page.</summary>
internal static class RunReport
{
    /// <summary>The summary of one file. A series has one entry for each channel, or for the colours together.</summary>
    public static void Summarise(TextWriter output, IReadOnlyList<RunResult> results, string? backendReason)
    {
        foreach (var series in RunFacts.Pictures(results).GroupBy(picture => picture[0].Channel))
        {
            RunResult[] first = series.First();
            string others = series.Count() > 1 ? $", and {series.Count() - 1} more time points" : "";
            output.WriteLine(TerminalText.Printable(RunFacts.LabelOf(first) + others));
            foreach (Finding fact in RunFacts.Of(first, series.Sum(RunFacts.SecondsOf), backendReason))
            {
                output.WriteLine($"  {fact.Topic,-9} {TerminalText.Printable(fact.Text)}");
            }
        }

        output.WriteLine($"Wrote {TerminalText.Printable(results[0].Output)}");
    }

    /// <summary>One line for a file of a batch, about its first volume.</summary>
    public static string Brief(IReadOnlyList<RunResult> results) =>
        string.Join("; ", RunFacts.Of([results[0]], 0, null)
            .Where(fact => fact.Topic is "psf" or "noise" or "prior" or "tiles" or "reference")
            .Select(fact => fact.Text));

    public static void Write(string path, IReadOnlyList<RunResult> results) =>
        AtomicFile.WriteAllText(path, HtmlPage.IsPage(path) ? Page(results).Pieces() : [Json(results)]);

    public static string Json(IReadOnlyList<RunResult> results) => JsonReport.Render(results, Describe);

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

    private static HtmlPage Page(IReadOnlyList<RunResult> results)
    {
        var page = new HtmlPage("Restoration");
        foreach (RunResult[] picture in RunFacts.Pictures(results))
        {
            page.Heading(RunFacts.LabelOf(picture)).Warnings(picture.SelectMany(result => result.Outcome.Warnings).Distinct());

            // Of three colours, green speaks for all.
            if (picture[picture.Length / 2].Illustration is { } shown)
            {
                page.Viewer([.. picture.Select(result => result.Illustration!.Excerpts)], shown.Look).Paragraph(shown.Note).Pictures(shown.Psf);
            }
            else
            {
                page.Paragraph("To keep this page small, only the first images are shown.");
            }

            IEnumerable<Finding> facts = RunFacts.Of(picture, RunFacts.SecondsOf(picture), null);
            page.Table(new(["output", picture[0].Output], [.. facts.Select(string[] (fact) => [fact.Topic, fact.Text])]));
        }

        return page;
    }
}
