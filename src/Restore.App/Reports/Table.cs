using System.Text;
using Restore.App.Terminal;

namespace Restore.App.Reports;

/// <summary>Rows of text under headings, for the terminal or a page.</summary>
internal sealed record Table(string[] Headings, IReadOnlyList<string[]> Rows)
{
    /// <summary>Whether a column holds numbers, which line up on the right.</summary>
    public bool IsNumeric(int column) => Rows.All(row => row[column] == "-" || double.TryParse(row[column], out _));

    public override string ToString()
    {
        string[][] lines = [Headings, .. Rows.Select(row => row.Select(TerminalText.Printable).ToArray())];
        int[] widths = [.. Headings.Select((_, column) => lines.Max(line => line[column].Length))];
        var text = new StringBuilder();
        foreach (string[] line in lines)
        {
            text.AppendLine(string.Join("  ", line.Select((cell, column) => IsNumeric(column) ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]))).TrimEnd());
        }

        return text.ToString();
    }
}
