using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Schemes;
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
        AtomicFile.WriteAllText(path, HtmlPage.IsPage(path) ? Page(results) : JsonReport.Render(results, Describe));

    public static Thumbnail[] Pictures(Volume observed, Volume restored, Volume? residual, RestoreOptions options) =>
        [.. OfImage(observed, restored, residual, options), .. PsfPicture.Of(options)];

    private static Thumbnail[] OfImage(Volume observed, Volume restored, Volume? residual, RestoreOptions options)
    {
        if (options.Prior == Prior.Speckle)
        {
            return SpecklePictures.Of(observed, restored, options);
        }

        // Both pictures share a grey scale, so that they can be compared.
        float floor = (float)(options.Offset + options.Background);
        (float low, float high) = Thumbnail.Range(restored);
        Thumbnail[] pair = [Thumbnail.Of("Before", observed, (low + floor, high + floor)), Thumbnail.Of("After", restored, (low, high))];
        if (residual is null)
        {
            return pair;
        }

        (float least, float most) = Thumbnail.Range(residual);
        float reach = Math.Max(-least, most);
        return [.. pair, Thumbnail.Of($"Residual, within {reach:G3}. It should look like noise", residual, (-reach, reach))];
    }

    private static IEnumerable<string[]> Facts(RunResult result, double seconds, string? backendReason)
    {
        Recipe recipe = result.Recipe;
        Outcome outcome = result.Outcome;
        string settled = outcome.Stop == StopReason.Tolerance ? ", settled" : "";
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
            .Add("series", result.Series)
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
            var facts = Facts(result, result.Outcome.Seconds, null);
            var warnings = result.Outcome.Warnings.Select(string[] (warning) => ["warning", warning]);
            page.Heading(result.Label).Pictures(result.Pictures).Table(new(["output", result.Output], [.. facts, .. warnings]));
            if (result.PictureNote is { } note)
            {
                page.Paragraph(note);
            }

            if (result.Objective.Count > 1)
            {
                double[] iterations = [.. Enumerable.Range(1, result.Objective.Count).Select(n => (double)n)];
                string remark = result.Recipe.Scheme is AdaptiveScheme ? "; it jumps where the prior adapts" : "";
                var curve = new Curve(result.Outcome.Method + remark, iterations, result.Objective);
                page.Plots([new("iterations", "objective", [curve])]);
            }
        }

        return page.ToString();
    }
}
