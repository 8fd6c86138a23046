using Restore.App.Options;
using Restore.App.Terminal;
using Restore.Engine.Methods;
using Restore.Engine.Solving;

namespace Restore.App.Problems;

/// <summary>Reads the list of methods to race.</summary>
internal static class Entrants
{
    /// <summary>
    /// The entries of --methods, or else those listed. A name that labels a listed entry means that entry. Shared
    /// options go to the methods that have them, and parameters after slashes override both.
    /// </summary>
    public static List<(string Label, SolverOptions Options)> Read(
        string? text, IReadOnlyList<(string Label, SolverOptions Options)> listed, SolverFlags shared, CommandContext context)
    {
        List<(string, SolverOptions)> entries = [];
        foreach (string[] words in text is null ? listed.Select(string[] (entry) => [entry.Label]) : Split(text).Select(entry => entry.Split('/')))
        {
            SolverOptions options = (text is null ? listed[entries.Count] : listed.FirstOrDefault(entry => entry.Label == words[0])).Options ?? new() { Method = words[0].ToLowerInvariant() };
            options = shared.Read(context, options, only: MethodTable.Named(options.Method!).Takes);
            foreach (string word in words[1..])
            {
                options = word.ToLowerInvariant().Split('=', 2) is [var name, var value]
                    ? SolverFlags.With(options, name, value)
                    : throw new InvalidInputException($"In --methods, '{word}' must be name=value, as in forward-backward/step=1.9.");
            }

            entries.Add((string.Join('/', words), options));
        }

        if (entries.Count == 0)
        {
            throw new InvalidInputException("There is no method to compare. Name some with --methods.");
        }

        return shared.WantsBothActivations(context) ? [.. entries.SelectMany(BothWays)] : entries;
    }

    private static IEnumerable<(string, SolverOptions)> BothWays((string Label, SolverOptions Options) entry) =>
        entry.Options.Activation is null && MethodTable.Named(entry.Options.Method!).Takes.HasFlag(Takes.Activation)
            ? Enum.GetValues<Activation>().Select(way => ($"{entry.Label}/activation={EnumNames.Of(way)}", entry.Options with { Activation = way }))
            : [entry];

    // A comma before a digit belongs to a memory rule, as in mean:0.7,0.3.
    private static List<string> Split(string text)
    {
        List<string> entries = [];
        foreach (string piece in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (entries.Count > 0 && !char.IsLetter(piece[0]))
            {
                entries[^1] += $",{piece}";
            }
            else
            {
                entries.Add(piece);
            }
        }

        return entries;
    }
}
