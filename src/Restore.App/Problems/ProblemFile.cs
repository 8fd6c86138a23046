using System.Text.Json;

namespace Restore.App.Problems;

/// <summary>A problem as its file states it, with the methods that the file suggests.</summary>
internal sealed record ProblemFile(
    Problem Problem, IReadOnlyList<string> Unknowns, IReadOnlyList<(string Label, SolverOptions Options)> Methods, ProblemArrays Arrays)
{
    public const int Version = 1;
    private const int MostTerms = 256, MostUnknowns = 64;
    private const long MostStatedPixels = 1L << 28;

    /// <summary>The problem as a formula, for reports.</summary>
    public string Statement { get; private init; } = "";

    public static ProblemFile Read(string path)
    {
        try
        {
            using JsonDocument document = ProblemText.Parse(path);
            var arrays = new ProblemArrays(Path.GetDirectoryName(path) ?? "") { Files = { path } };
            ProblemFile file = Read(new(document.RootElement, ""), arrays);
            file.Problem.Prepare();
            return file;
        }
        catch (Exception error) when (error is InvalidInputException || error is InvalidOperationException { Source: "System.Text.Json" or "System.Text.Json.Rethrowable" })
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    private static ProblemFile Read(ProblemNode root, ProblemArrays arrays)
    {
        if (root.Element.ValueKind == JsonValueKind.Object && root["version"].Whole() != Version)
        {
            throw root["version"].Error($"this release reads problem files of version {Version}. A higher one needs a newer release");
        }

        root.Only("version", "$schema", "description", "shape", "unknowns", "boundary", "start", "terms", "methods");
        arrays.Shape = root.Find("shape") is { } shape ? ShapeOf(shape) : null;
        string[] unknowns = root.Find("unknowns") is { } names ? [.. names.Items().Select(name => name.Text())] : ["x"];
        if (unknowns.Length is 0 or > MostUnknowns || unknowns.Distinct().Count() < unknowns.Length)
        {
            throw root["unknowns"].Error($"there must be 1 to {MostUnknowns} different names");
        }

        Func<Term>[] terms = root["terms"].Items() is { Length: > 0 and <= MostTerms } items
            ? [.. items.Select(new TermReader(arrays, unknowns).Read)]
            : throw root["terms"].Error($"there must be 1 to {MostTerms} terms");
        Func<Volume>[]? start = root.Find("start") is { } first ? StartOf(first, unknowns.Length, arrays) : null;
        (string, SolverOptions)[] methods = [.. root.Find("methods")?.Items().Select(entry => MethodReader.Read(entry, arrays)) ?? []];
        var problem = new Problem(arrays.Shape ?? throw root.Error("no image gives the problem its size, so it needs \"shape\""), [.. terms.Select(term => term())])
        {
            Unknowns = unknowns.Length,
            Boundary = root.Find("boundary") is { } boundary ? boundary.Within(() => EnumNames.Parse<Boundary>(boundary.Text(), "the boundary")) : Boundary.Open,
            Start = start?.Select(image => image()).ToArray(),
        };
        return new(problem, unknowns, methods, arrays) { Statement = ProblemStatement.Of(root["terms"].Items(), problem, unknowns) };
    }

    private static Shape ShapeOf(ProblemNode node) => node.Items().Select(item => item.Whole()).ToArray() switch
    {
        [> 0 and var y, > 0 and var x] when (long)y * x <= MostStatedPixels => new(y, x),
        [> 0 and var z, > 0 and var y, > 0 and var x] when (double)z * y * x <= MostStatedPixels => new(z, y, x),
        _ => throw node.Error($"a shape is [y, x] or [z, y, x], within the limit of {MostStatedPixels} pixels"),
    };

    private static Func<Volume>[] StartOf(ProblemNode node, int unknowns, ProblemArrays arrays)
    {
        if (!node.IsList)
        {
            return [.. Enumerable.Repeat(arrays.ImageOrNumber(node), unknowns)];
        }

        if (node.Items().Length != unknowns)
        {
            throw node.Error($"a list of starts needs one for each of the {unknowns} unknowns");
        }

        return [.. node.Items().Select(arrays.ImageOrNumber)];
    }
}
