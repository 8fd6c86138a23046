namespace Restore.App.Terminal;

/// <summary>Guesses what a mistyped word stands for.</summary>
internal static class Spelling
{
    private const int LettersPerSlip = 3, LeastPrefix = 3;

    /// <summary>Null if none is near. Case and leading dashes do not count.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string typed = word.TrimStart('-').ToLowerInvariant();
        int allowed = Math.Max(1, typed.Length / LettersPerSlip);
        int Cost(string name) => Math.Min(Slips(typed, name), typed.Length >= LeastPrefix && name.StartsWith(typed, StringComparison.Ordinal) ? 1 : int.MaxValue);
        return known.Where(name => Cost(name.TrimStart('-')) <= Math.Min(allowed, typed.Length - 1)).MinBy(name => Slips(typed, name.TrimStart('-')));
    }

    /// <summary>The fewest letters to add, drop, change or swap.</summary>
    private static int Slips(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                int changed = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(changed, 1 + Math.Min(cost[i - 1, j], cost[i, j - 1]));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
