using Restore.App.Options;
using Restore.Engine.Solving;

namespace Restore.App.Problems;

/// <summary>Reads an entry of a problem file's methods.</summary>
internal static class MethodReader
{
    public static (string Label, SolverOptions Options) Read(ProblemNode node, ProblemArrays arrays)
    {
        node.Only("method", "label", "step", "relaxation", "memory", "activation", "entropy", "term-steps", "metric", "minimum", "block-size", "errors");
        ProblemNode? Single(string key) => node.Find(key) is { IsList: false } value ? value : null;
        ProblemNode[]? Several(string key) => node.Find(key) is not { IsList: true } list ? null
            : list.Items() is [_, ..] items ? items : throw list.Error("the list is empty");
        var options = new SolverOptions
        {
            Method = node["method"].Within(() => MethodTable.Named(node["method"].Text()).Name),
            Step = Single("step")?.Number(),
            Steps = Several("step")?.Select(step => step.Number()).ToArray(),
            Relaxation = Single("relaxation")?.Number(),
            Relaxations = Several("relaxation")?.Select(relaxation => relaxation.Number()).ToArray(),
            TermSteps = node.Find("term-steps")?.Items().Select(step => step.Number()).ToArray(),
            Metric = Single("metric") is { } metric ? arrays.Image(metric) : null,
            Metrics = Several("metric")?.Select(arrays.Image).ToArray(),
            Entropy = Several("entropy") is { } names ? node["entropy"].Within(() => Entropy.PerUnknown(names.Select(name => Entropy.Named(name.Text())))) : null,
            Errors = node.Find("errors") is { } errors ? ErrorsOf(errors.Only("size", "decay", "seed")) : null,
            Minimum = node.Find("minimum")?.Number(),
            BlockSize = node.Find("block-size")?.Whole(),
        };
        foreach ((string key, ProblemNode? given) in (IEnumerable<(string, ProblemNode?)>)
            [("memory", node.Find("memory")), ("activation", node.Find("activation")), ("entropy", Single("entropy"))])
        {
            options = given is { } value ? value.Within(() => SolverFlags.With(options, key, value.Text())) : options;
        }

        return (node.Find("label")?.Text() ?? options.Method!, options);
    }

    private static ErrorTerms ErrorsOf(ProblemNode node) =>
        node.Within(() => ErrorTerms.Random(node["size"].Number(), node.Find("decay")?.Number() ?? 1, node.Find("seed")?.Whole() ?? 0));
}
