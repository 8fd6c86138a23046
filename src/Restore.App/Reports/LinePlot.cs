using System.Text;

namespace Restore.App.Reports;

/// <summary>One named line of a plot.</summary>
internal sealed record Curve(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y);

/// <summary>A line plot as SVG. The browser sets its text, so a machine with no fonts can write it.</summary>
internal sealed record LinePlot(string XLabel, string YLabel, IReadOnlyList<Curve> Curves) : IPlot
{
    private const int Width = 560, Left = 64, Right = 540, Top = 12, Bottom = 290, LegendLine = 18, MostPoints = 600;

    // Okabe and Ito's colours, which the colour-blind can tell apart. Later lines are dashed.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

    /// <summary>A ratio in decibels, held above the level of rounding.</summary>
    public static double Decibels(double ratio, double perDecade) =>
        perDecade * Math.Log10(Math.Max(Math.Abs(ratio), Math.Pow(10, -160 / perDecade)));

    public string ToSvg()
    {
        double[] xTicks = Ticks(Curves.SelectMany(curve => curve.X).Append(0)), yTicks = Ticks(Curves.SelectMany(curve => curve.Y));
        double X(double value) => Left + (Right - Left) * (value - xTicks[0]) / (xTicks[^1] - xTicks[0]);
        double Y(double value) => Bottom - (Bottom - Top) * (value - yTicks[0]) / (yTicks[^1] - yTicks[0]);
        int legend = Bottom + 56;
        var svg = new StringBuilder($"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {legend + LegendLine * Curves.Count}" font-family="sans-serif" font-size="12" role="img">""");
        void Add(string element) => svg.Append(element).Append('\n');
        Add("""<rect width="100%" height="100%" fill="#fff"/>""");
        foreach (double tick in xTicks)
        {
            Add($"""<path d="M{X(tick):F1} {Top}V{Bottom}" stroke="#e3e7eb"/><text x="{X(tick):F1}" y="{Bottom + 16}" text-anchor="middle">{tick:G6}</text>""");
        }

        foreach (double tick in yTicks)
        {
            Add($"""<path d="M{Left} {Y(tick):F1}H{Right}" stroke="#e3e7eb"/><text x="{Left - 6}" y="{Y(tick) + 4:F1}" text-anchor="end">{tick:G6}</text>""");
        }

        Add($"""<text x="{(Left + Right) / 2}" y="{Bottom + 34}" text-anchor="middle">{HtmlPage.Escape(XLabel)}</text>""");
        Add($"""<text transform="translate(14 {(Top + Bottom) / 2}) rotate(-90)" text-anchor="middle">{HtmlPage.Escape(YLabel)}</text>""");
        foreach ((int index, Curve curve) in Curves.Index())
        {
            int every = curve.X.Count / MostPoints + 1, y = legend + index * LegendLine;
            string pen = $"""fill="none" stroke-width="1.8" stroke="{Colours[index % Colours.Length]}" stroke-dasharray="{(index < Colours.Length ? "none" : "6 3")}" """;
            string points = string.Join(' ', curve.X.Zip(curve.Y)
                .Where((point, i) => (i % every == 0 || i == curve.X.Count - 1) && double.IsFinite(point.Second))
                .Select(point => $"{X(point.First):F1},{Y(point.Second):F1}"));
            Add($"""<polyline {pen}points="{points}"/><path {pen}d="M{Left} {y - 4}h26"/><text x="{Left + 32}" y="{y}">{HtmlPage.Escape(curve.Name)}</text>""");
        }

        return svg.Append("</svg>").ToString();
    }

    /// <summary>Round numbers that enclose the values.</summary>
    private static double[] Ticks(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double low = finite.Min(), high = Math.Max(finite.Max(), low + 1e-5 * Math.Abs(low) + 1e-12);
        double decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 7)));
        double step = ((double[])[1, 2, 5, 10]).Select(factor => factor * decade).First(candidate => (high - low) / candidate <= 7.001);
        double first = Math.Floor(low / step);
        return [.. Enumerable.Range(0, (int)(Math.Ceiling(high / step) - first) + 1).Select(i => (first + i) * step + 0.0)];
    }
}
