using System.Globalization;
using System.Text;

namespace Restore.App.Reports;

/// <summary>How a method stood after one iteration. Only a race has a distance.</summary>
internal readonly record struct HistoryRow(string Label, int Iteration, double Objective, double? Distance, double Seconds);

/// <summary>Histories for a spreadsheet: a row for each method and iteration.</summary>
internal static class HistoryCsv
{
    public static bool IsCsv(string path) => path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    public static string Render(IEnumerable<HistoryRow> rows)
    {
        var text = new StringBuilder("label,iteration,objective,distance,seconds\r\n");
        foreach (HistoryRow row in rows)
        {
            text.AppendJoin(',', Text(row.Label), Number(row.Iteration), Number(row.Objective), Number(row.Distance), Number(row.Seconds));
            text.Append("\r\n");
        }

        return text.ToString();
    }

    private static string Number(double? value) => value is { } number && double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "";

    // Even in quotes, a spreadsheet takes what does not start with a letter for a formula, a number or a date.
    private static string Text(string label)
    {
        string guard = label.Length == 0 || char.IsLetter(label[0]) ? "" : "'";
        return $"\"{guard}{label.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
