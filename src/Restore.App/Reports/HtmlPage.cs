using System.Net;
using Restore.App.Reports.Viewer;
using Restore.Formats;

namespace Restore.App.Reports;

/// <summary>A page that needs no other file, and may run no script but the viewer's. All text is escaped on its way in.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 1180px; margin: 2em auto; padding: 0 1em; }
        h1, h2, p, figcaption { overflow-wrap: anywhere; }
        h2 { margin-top: 1.6em; border-bottom: 1px solid #d8dee4; }
        table { border-collapse: collapse; }
        th, td { padding: .25em .9em; border-bottom: 1px solid #d8dee4; text-align: left; }
        .number { text-align: right; font-variant-numeric: tabular-nums; }
        .pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 1em; margin: 1em 0; }
        .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 480px), 1fr)); gap: 1em; margin: 1em 0; }
        figure { margin: 0; }
        img, svg { width: 100%; height: auto; }
        .warning { background: #fff8c5; border-left: 4px solid #d4a72c; padding: .4em .8em; }
        img { image-rendering: pixelated; }
        """;

    private readonly List<IEnumerable<string>> body = [];

    // A hash of the script would need OpenSSL, which a bare Linux may lack.
    private readonly string nonce = Guid.NewGuid().ToString("N");
    private bool hasViewer;

    public static bool IsPage(string path) => Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm";

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public HtmlPage Heading(string text) => Raw($"<h2>{Escape(text)}</h2>");

    public HtmlPage Paragraph(string text) => text == "" ? this : Raw($"<p>{Escape(text)}</p>");

    public HtmlPage Warnings(IEnumerable<string> warnings) => Raw(string.Concat(warnings.Select(text => $"<p class=\"warning\">{Escape(text)}</p>")));

    /// <inheritdoc cref="ViewerHtml.Of"/>
    public HtmlPage Viewer(PackedExcerpt[][] colours, ViewerLook look)
    {
        hasViewer = true;
        body.Add(ViewerHtml.Of(colours, look));
        return this;
    }

    public HtmlPage Table(Table table)
    {
        string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(table.IsNumeric(column) ? " class=\"number\"" : "")}>{Escape(cell)}</{tag}>"))}</tr>";
        return Raw($"<table>{Row("th", table.Headings)}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table>");
    }

    public HtmlPage Pictures(IEnumerable<Thumbnail> pictures) => Raw($"<div class=\"pictures\">{string.Concat(pictures.Select(picture =>
        $"<figure><img alt=\"{Escape(picture.Caption)}\" src=\"data:image/png;base64,{Convert.ToBase64String(picture.Png)}\"><figcaption>{Escape(picture.Caption)}</figcaption></figure>"))}</div>");

    public HtmlPage Plots(IEnumerable<IPlot> plots) =>
        Raw($"<div class=\"plots\">{string.Concat(plots.Select(plot => $"<figure>{plot.ToSvg()}</figure>"))}</div>");

    /// <summary>The text, with a viewer's pixels spelt out only as they are asked for.</summary>
    public IEnumerable<string> Pieces() => body.SelectMany(part => part).Prepend(Head()).Append(Foot());

    public override string ToString() => string.Concat(Pieces());

    private string Head() => $"""
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-{nonce}'">
        <title>{Escape(title)}</title><style>{Style}{(hasViewer ? ViewerHtml.Style : "")}</style></head>
        <body><h1>{Escape(title)}</h1>

        """;

    private string Foot() => $"""
        <p>Made by Restore {Product.Version}.</p>{(hasViewer ? $"<script nonce=\"{nonce}\">{ViewerHtml.Script}</script>" : "")}</body></html>

        """;

    private HtmlPage Raw(string html)
    {
        body.Add([html + '\n']);
        return this;
    }
}
