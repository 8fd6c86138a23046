using System.Text.Json;

namespace Restore.App.Problems;

/// <summary>Writes the terms of a problem file, which have been checked, as one formula.</summary>
internal static class ProblemStatement
{
    private static readonly string[] Divergences = ["poisson", "reverse-kl", "burg", "log-gamma"];

    public static string Of(ProblemNode[] terms, Problem problem, IReadOnlyList<string> unknowns)
    {
        string all = string.Join(", ", unknowns);
        return $"Minimise {string.Join(" + ", terms.Select(term => Term(term, all)))}; {problem.Shape}, {EnumNames.Of(problem.Boundary)} boundary.";
    }

    private static string Term(ProblemNode term, string unknowns)
    {
        string name = term["function"].Text();
        string weight = term.Find("weight") is { } given ? $"{Value(given.Element)} " : "";
        string parameters = Pairs(term.Element.EnumerateObject().Where(key => key.Name is not ("function" or "weight" or "operator" or "data")));
        string argument = term.Find("operator") is { } map ? Applied(map, unknowns) : unknowns;
        string data = term.Find("data") is { } observed ? (Divergences.Contains(name) ? "; " : " - ") + Value(observed.Element) : "";
        return $"{weight}{name}{(parameters == "" ? "" : $"[{parameters}]")}({argument}{data})";
    }

    private static string Applied(ProblemNode map, string argument) => map switch
    {
        { IsList: true } => map.Items().Aggregate(argument, (inner, link) => Applied(link, inner)),
        { IsText: true } => $"{map.Text()}({argument})",
        _ when map.Find("unknown") is { } picked => picked.Text(),
        _ when map.Find("sum") is { } sum => string.Join(" + ", sum.Items().Select(each => Applied(each, argument))),
        _ => string.Concat(map.Element.EnumerateObject().Select(only => $"{only.Name}[{Value(only.Value)}]({argument})")),
    };

    private static string Pairs(IEnumerable<JsonProperty> keys) => string.Join(", ", keys.Select(key => $"{key.Name} {Value(key.Value)}"));

    private static string Value(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => Pairs(value.EnumerateObject()),
        JsonValueKind.Array => string.Join(" to ", value.EnumerateArray().Select(Value)),
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Null => "any",
        _ => value.GetRawText(),
    };
}
