using System.Text;

namespace Restore.App.Reports;

/// <summary>Named bars from zero, as SVG.</summary>
internal sealed record BarPlot(string Title, string Unit, IReadOnlyList<(string Name, double Value)> Bars) : IPlot
{
    private const int Width = 560, Left = 200, Longest = 270, Top = 28, Pitch = 24, Thickness = 16;

    public string ToSvg()
    {
        double most = Bars.Max(bar => bar.Value);
        var svg = new StringBuilder(
            $"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {Top + Pitch * Bars.Count}" font-family="sans-serif" font-size="12" role="img">""");
        void Add(string element) => svg.Append(element).Append('\n');
        Add($"""<text x="{Left}" y="16" font-weight="bold">{HtmlPage.Escape(Title)}</text>""");
        foreach ((int index, (string name, double value)) in Bars.Index())
        {
            int y = Top + index * Pitch, baseline = y + Thickness - 4;
            double length = most > 0 ? Longest * value / most : 0;
            Add($"""<text x="{Left - 8}" y="{baseline}" text-anchor="end">{HtmlPage.Escape(name)}</text>""");
            Add($"""<rect x="{Left}" y="{y}" width="{length:F1}" height="{Thickness}" fill="#0072b2"/>""");
            Add($"""<text x="{Left + length + 6:F1}" y="{baseline}">{value:F2} {HtmlPage.Escape(Unit)}</text>""");
        }

        return svg.Append("</svg>").ToString();
    }
}
