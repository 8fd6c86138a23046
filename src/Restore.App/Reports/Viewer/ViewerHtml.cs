namespace Restore.App.Reports.Viewer;

/// <param name="Values">What the pixels are.</param>
/// <param name="StartsInAsinh">For a picture whose brightest pixels dwarf the rest.</param>
/// <param name="HasResidualOfLuminance">Whether the residual is that of three colours' mean.</param>
internal sealed record ViewerLook(string Values, bool StartsInAsinh, bool HasResidualOfLuminance);

/// <summary>The markup of a viewer, and the one script that a page may run.</summary>
internal static class ViewerHtml
{
    public const string Style = """
        .viewer .controls { display: flex; flex-wrap: wrap; gap: .4em 1.4em; margin: .6em 0; align-items: center; }
        .viewer .panes { display: grid; grid-template-columns: 3fr 2fr; gap: .8em; align-items: start; }
        .viewer canvas { width: 100%; display: block; background: #22272e; touch-action: none; cursor: crosshair; }
        .viewer canvas.profile { background: #fff; cursor: default; }
        .viewer .wipe { width: 100%; margin: 0; }
        .viewer output, .viewer figcaption { font-size: 13px; color: #57606a; font-variant-numeric: tabular-nums; }
        .viewer input[type=range] { vertical-align: middle; }
        .viewer figure { margin-bottom: .6em; }
        [hidden] { display: none !important; }
        @media (max-width: 760px) { .viewer .panes { grid-template-columns: 1fr; } }
        """;

    private static readonly string[] Files = ["excerpt.js", "drawing.js", "viewer.js"];

    public static string Script => string.Concat(Files.Select(Resource));

    /// <param name="colours">The excerpts of a grey image, or of red, green and blue. The first is shown at first.</param>
    /// <param name="look">How to show them.</param>
    public static IEnumerable<string> Of(PackedExcerpt[][] colours, ViewerLook look)
    {
        IEnumerable<string> pixels = JsonList(colours.Select(excerpts => JsonList(excerpts.Select(excerpt => excerpt.Json()))));
        string residual = (look.HasResidualOfLuminance, colours.Length) switch
        {
            (true, _) => "The residual of the luminance",
            (_, > 1) => "The residual of green",
            _ => "The residual",
        };
        return pixels
            .Prepend("""<section class="viewer"><script type="application/json">""")
            .Append("</script>\n")
            .Append(Controls(colours[0], look, residual))
            .Append("</section>\n");
    }

    private static IEnumerable<string> JsonList(IEnumerable<IEnumerable<string>> items) =>
        items.SelectMany((item, index) => item.Prepend(index == 0 ? "[" : ",")).Append("]");

    private static string Controls(PackedExcerpt[] excerpts, ViewerLook look, string residual) => $"""
        <noscript><p>The pictures need JavaScript.</p></noscript>
        <div class="controls">
        <label>Show <select class="excerpt">{string.Concat(excerpts.Select(excerpt => $"<option>{HtmlPage.Escape(excerpt.Name)}</option>"))}</select></label>
        <label>Stretch <select class="stretch"><option>linear</option><option{(look.StartsInAsinh ? " selected" : "")}>asinh</option></select></label>
        <label>Black <input class="black" type="range" min="1" max="4095"></label>
        <label>White <input class="white" type="range" min="1" max="4095"></label>
        <label>Zoom <input class="zoom" type="range" min="0" max="5" step="0.05" value="0"></label>
        <label class="colours">Colour <select class="colour"><option>all</option><option>red</option><option>green</option><option>blue</option></select></label>
        <label class="stack">Slice <input class="slice" type="range" min="0"></label>
        </div>
        <div class="panes"><div>
        <figure><canvas class="xy" role="img" aria-label="Before and after"></canvas>
        <input class="wipe" type="range" min="0" max="1" step="0.002" value="0.5" aria-label="Wipe">
        <figcaption>Before on the left, after on the right, {HtmlPage.Escape(look.Values)}. <output class="range"></output><br>
        Drag the wipe or the picture, and turn the wheel to zoom. Click for a row's profile, or hold Shift and drag a line.<br>
        <output class="readout">&nbsp;</output></figcaption></figure>
        <figure class="stack"><canvas class="xz" role="img" aria-label="Along z and x"></canvas><figcaption><output class="row"></output></figcaption></figure>
        </div><div>
        <figure class="left-over"><canvas class="residual" role="img" aria-label="Residual"></canvas>
        <figcaption>{residual} in units of the noise, from -4 (blue) to 4 (red). <output class="rms"></output>
        It should look like noise: structure means a wrong PSF, or too much smoothing.</figcaption></figure>
        <figure><canvas class="profile" role="img" aria-label="Profile"></canvas>
        <figcaption>Along the line: before in grey, after in blue.</figcaption></figure>
        </div></div>
        """;

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ViewerHtml).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
