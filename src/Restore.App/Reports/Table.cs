using System.Text;
using Restore.App.Terminal;

namespace Restore.App.Reports;

/// <summary>Rows of text under headings, for the terminal or a page.</summary>
internal sealed record Table(string[] Headings, IReadOnlyList<string[]> Rows)
{
    private const string Gap = "  ";
    private const int LongestLabel = 33;

    /// <summary>The column before which a table that is too wide is best parted.</summary>
    public int? PartsAt { get; init; }

    /// <summary>The columns that mean nothing without the one before them.</summary>
    public IReadOnlyList<int> Dependent { get; init; } = [];

    /// <summary>Whether a column holds numbers, which line up on the right.</summary>
    public bool IsNumeric(int column) => Rows.All(row => row[column] == "-" || double.TryParse(row[column], out _));

    /// <summary>In 80 columns: a long label goes on in further lines, and columns that do not fit go in a further table.</summary>
    public override string ToString()
    {
        string[][] lines = [Headings, .. Rows.SelectMany(Wrapped)];
        int[] widths = [.. Headings.Select((_, column) => lines.Max(line => line[column].Length))];
        string Cell(string[] line, int column) => IsNumeric(column) ? line[column].PadLeft(widths[column]) : line[column].PadRight(widths[column]);
        var text = new StringBuilder();
        foreach (List<int> columns in Parts(widths))
        {
            text.Append(text.Length > 0 ? Environment.NewLine : "");
            Array.ForEach(lines, line => text.AppendLine(string.Join(Gap, columns.Select(column => Cell(line, column))).TrimEnd()));
        }

        return text.ToString();
    }

    private static IEnumerable<string[]> Wrapped(string[] row) => TerminalText.Wrap(TerminalText.Printable(row[0]), LongestLabel)
        .Select(string[] (label, line) => [label, .. row.Skip(1).Select(cell => line == 0 ? TerminalText.Printable(cell) : "")]);

    private List<List<int>> Parts(int[] widths)
    {
        int Width(IEnumerable<int> columns) => columns.Sum(column => widths[column] + Gap.Length) - Gap.Length;
        List<List<int>> parts = [[0]];
        bool fits = Width(Enumerable.Range(0, widths.Length)) <= TerminalText.Columns;
        for (int column = 1; column < widths.Length; column++)
        {
            int[] next = Dependent.Contains(column + 1) ? [column, column + 1] : [column];
            if (!fits && (column == PartsAt || Width([.. parts[^1], .. next]) > TerminalText.Columns))
            {
                parts.Add([0]);
            }

            parts[^1].Add(column);
        }

        return parts;
    }
}
