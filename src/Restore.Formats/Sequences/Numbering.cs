using System.Numerics;

namespace Restore.Formats.Sequences;

/// <summary>What the names of a sequence's files show: how they count, and what is missing or does not belong.</summary>
internal sealed class Numbering
{
    private const int MostNamed = 5;

    private readonly NumberedName[] alike;
    private readonly string[] strays;
    private readonly int[] counters;

    /// <param name="files">In natural order.</param>
    public Numbering(IReadOnlyList<string> files)
    {
        alike = [.. files.Select(path => new NumberedName(path)).GroupBy(name => name.Pattern).MaxBy(group => group.Count())!];
        strays = [.. files.Except(alike.Select(name => name.Path))];
        counters = [.. Enumerable.Range(0, alike[0].Numbers.Length).Where(field => ValuesOf(field).Length > 1)];
        Lengths = [.. counters.Select(field => (long)ValuesOf(field).Length)];
        IsGrid = counters.Length > 1 && strays.Length == 0 && Lengths.Aggregate(1.0, (product, length) => product * length) == files.Count;
    }

    /// <summary>How many values each number takes that changes from name to name.</summary>
    public long[] Lengths { get; }

    /// <summary>Whether several numbers change, as in z03_c1, and every combination is there.</summary>
    public bool IsGrid { get; }

    /// <summary>Whether several numbers change and each comes round again, unlike a time stamp beside a count.</summary>
    public bool HasSeveralCounters => counters.Length > 1 && Lengths.All(length => 2 * length <= alike.Length + 1);

    public IEnumerable<string> Warnings()
    {
        // Files that are all named differently, such as dapi and gfp, follow no rule that one could break.
        if (strays.Length > 0 && alike.Length > 1)
        {
            yield return $"it takes in files that are not named like the others: {Listed(strays, strays.Length)}. A wildcard can leave them out.";
        }

        foreach (int field in counters.Length == 1 || IsGrid ? counters : [])
        {
            if (Gaps(field) is { } gaps)
            {
                yield return $"its numbering has gaps, which are closed up. Missing: {gaps}.";
            }
        }
    }

    private static string Listed(IEnumerable<string> paths, BigInteger count) =>
        string.Join(", ", paths.Take(MostNamed).Select(Path.GetFileName)) + (count > MostNamed ? $" and {count - MostNamed} more" : "");

    private BigInteger[] ValuesOf(int field) => [.. alike.Select(name => name.Numbers[field]).Distinct().Order()];

    /// <summary>Null if there are none, or if the numbers keep no step, as wavelengths and time stamps do not.</summary>
    private string? Gaps(int field)
    {
        BigInteger[] values = ValuesOf(field);
        BigInteger[] steps = [.. values.Zip(values.Skip(1), (before, after) => after - before)];
        BigInteger step = steps.Min();
        BigInteger count = (values[^1] - values[0]) / step + 1 - values.Length;
        if (count == 0 || steps.Any(each => each % step != 0))
        {
            return null;
        }

        IEnumerable<string> Missing()
        {
            for (int index = 0; index < steps.Length; index++)
            {
                for (BigInteger value = values[index] + step; value < values[index + 1]; value += step)
                {
                    yield return alike[0].With(field, value);
                }
            }
        }

        return Listed(Missing(), count);
    }
}
