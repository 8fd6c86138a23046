using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Json.Schema;
using Restore.App.Problems;
using Restore.App.Terminal;

namespace Restore.App.Tests;

public class ProblemFileTests : CommandTest
{
    // Version 1 as released, with every kind of key. It must open in every later release.
    private const string Released = """
        { "version": 1, "description": "all of it", "shape": [2, 3], "boundary": "periodic", "unknowns": ["a", "b"], "start": [1, "y.npy"],
          "terms": [
            { "function": "indicator", "set": { "box": [0, null] } },
            { "function": "squared-l2", "weight": 2, "data": "y.npy", "operator": { "sum": [[{ "unknown": "a" }, { "blur": "box:2" }], { "unknown": "b" }] } },
            { "function": "huber-l21", "rho": 1, "operator": [{ "unknown": "a" }, "gradient"] },
            { "function": "l21", "operator": [{ "unknown": "b" }, "hessian"] },
            { "function": "l1", "operator": "wavelet" }, { "function": "l2", "operator": { "wavelet": 1 }, "data": 3 },
            { "function": "huber", "rho": 1, "operator": { "mask": "y.npy" } }, { "function": "log", "omega": 1, "operator": "identity" },
            { "function": "vapnik", "epsilon": 1 }, { "function": "power", "p": 1.5 }, { "function": "entropy", "of": "shannon" },
            { "function": "poisson", "data": "y.npy" }, { "function": "reverse-kl", "data": "y.npy" },
            { "function": "burg", "data": "y.npy" }, { "function": "log-gamma", "data": "y.npy" },
            { "function": "generalised-huber", "set": { "ball": { "radius": 1, "centre": "y.npy" } } },
            { "function": "distance", "set": { "half-space": { "bound": 9, "normal": "y.npy" } }, "penalty": "squared" },
            { "function": "distance", "set": { "hyperplane": { "value": 9 } }, "penalty": "huber", "rho": 1 },
            { "function": "distance", "set": { "pixels": { "of": "y.npy", "mask": "y.npy" } }, "penalty": "log", "omega": 1, "per-pixel": true },
            { "function": "distance", "set": { "spectrum": { "of": "y.npy", "mask": "y.npy" } }, "penalty": "vapnik", "epsilon": 1 } ],
          "methods": [
            { "method": "primal-dual", "label": "mine", "step": 0.01, "relaxation": 1, "memory": "none", "activation": "proximal", "metric": "y.npy" },
            { "method": "bregman-projective", "entropy": "burg", "term-steps": [] },
            { "method": "subgradient-projection", "minimum": 0 }, { "method": "parallel-projections", "block-size": 1 } ] }
        """;

    private const string Shrink = """
        // Größe: a comment
        { "version": 1, /* another */
          "terms": [ { "function": "l1", "weight": 2 }, { "function": "squared-l2", "data": "y.npy", }, ], }
        """;

    private static readonly JsonSchema Schema = JsonSchema.FromText(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "schema", "problem.schema.json")));

    public ProblemFileTests() => Write("y.npy", new(new(2, 3)), [1, 2, 3, 4, 5, 6]);

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    public void AFileMeansTheSameHoweverItWasSaved(string name, bool marked, string newline)
    {
        var encoding = Encoding.GetEncoding(name);
        Save("p.json", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Shrink.ReplaceLineEndings(newline))]);
        Succeeds("solve ./p.json -o ./x.npy");
        Assert.All(ValuesOf(PathOf("x.npy")), (value, i) => Assert.Equal(i, value, 1e-3));
    }

    [Fact]
    public void TheReleasedVersionOpensWholeAndFitsTheSchema()
    {
        ProblemFile file = ProblemFile.Read(Save("p.json", Encoding.UTF8.GetBytes(Released)));
        Assert.Equal((20, 2, 4), (file.Problem.Terms.Count, file.Problem.Unknowns, file.Methods.Count));
        Assert.Empty(TermReader.Functions.Keys.Except(JsonNode.Parse(Released)!["terms"]!.AsArray().Select(term => (string)term!["function"]!)));
        Assert.True(Fits(Released));
        Assert.Contains("primal-dual, 3 iterations", Succeeds("solve ./p.json -o ./x.tif --iterations 3"), StringComparison.Ordinal);
        Assert.Equal(2, DescriptionOf(PathOf("x.tif")).Channels);
        Assert.DoesNotContain("primal-dual", Execute("solve ./p.json -o ./z.tif --method ppxa --iterations 3").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void SequencesErrorsAndParallelSumsAreReadAndFitTheSchema()
    {
        const string Text = """
            { "version": 1, "unknowns": ["a", "b"],
              "terms": [
                { "function": "poisson", "background": 0.5, "data": "y.npy", "operator": { "unknown": "a" } },
                { "function": "poisson", "background": "y.npy", "data": "y.npy", "operator": { "unknown": "b" } },
                { "function": "l1", "weight": 0.5, "parallel-sum": { "function": "squared-l2", "weight": 50 } } ],
              "methods": [
                { "method": "primal-dual", "step": [2, 1], "relaxation": [0.5, 1] },
                { "method": "bregman-proximal-point", "metric": ["y.npy", "y.npy"], "entropy": ["shannon", "burg"] },
                { "method": "projective", "errors": { "size": 0.1, "decay": 2, "seed": 3 } } ] }
            """;
        Assert.True(Fits(Text));
        SolverOptions[] read = [.. ProblemFile.Read(Save("p.json", Encoding.UTF8.GetBytes(Text))).Methods.Select(entry => entry.Options)];
        Assert.Equal([2, 1, 0.5, 1], read[0].Steps!.Concat(read[0].Relaxations!));
        Assert.Equal((2, "shannon+burg"), (read[1].Metrics!.Count, read[1].Entropy!.Name));
        Assert.NotNull(read[2].Errors);

        // The last term is x^2 / 400, so 1 - y / (a + 1/2) + a / 200 = 0.
        Succeeds("solve ./p.json -o ./x.tif");
        Assert.All(ValuesOf(PathOf("x.tif"))[..6], (a, i) => Assert.Equal(i + 1, (1 + a / 200) * (a + 0.5), 1e-3));
    }

    [Fact]
    public void TheBundledProblemsAndEveryMethodFitTheSchema()
    {
        string[] bundled = Directory.GetFiles(TestData, "*.json", SearchOption.AllDirectories);
        Assert.Equal(7, bundled.Length);
        Assert.All(bundled, path => Assert.True(Fits(File.ReadAllText(path))));
        Assert.All(Solver.Methods, method => Assert.True(Fits(Released.Replace("primal-dual", method, StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData("\"weight\": 2", "\"wieght\": 2", "terms[0]: the key \"wieght\"")]
    [InlineData("\"weight\": 2", "\"weight\": \"2\"", "terms[0].weight")]
    [InlineData("\"weight\": 2", "\"weight\": -2", "terms[0].weight")]
    [InlineData("\"l1\"", "\"huber\"", "\"rho\" is missing")]
    [InlineData("\"l1\"", "\"tv\"", "terms[0].function")]
    [InlineData("\"weight\": 2", "\"operator\": { \"sum\": [] }", "terms[0].operator.sum")]
    [InlineData("\"version\": 1", "\"version\": 2", "newer release")]
    public void WhatTheSchemaRefusesIsAnErrorWithItsPlace(string old, string replacement, string naming)
    {
        Assert.False(Fits(Shrink.Replace(old, replacement, StringComparison.Ordinal)));
        AnErrorGivesItsPlace(old, replacement, naming);
    }

    [Theory]
    [InlineData("\"weight\": 2", "\"weight\": 2, \"weight\": 3", "given twice")]
    [InlineData("\"weight\": 2", "\"rho\": 2", "terms[0]: the key \"rho\"")]
    [InlineData("\"version\": 1,", "\"version\": 1, \"shape\": [3, 2],", "terms[1].data: y.npy has the shape 2 x 3")]
    [InlineData("y.npy", "gone.npy", "terms[1].data")]
    [InlineData("\"terms\":", "\"terms\"", "line 3")]
    public void AnErrorGivesItsPlace(string old, string replacement, string naming)
    {
        Save("p.json", Encoding.UTF8.GetBytes(Shrink.Replace(old, replacement, StringComparison.Ordinal)));
        Fails("solve ./p.json -o ./x.npy", naming);
    }

    [Fact]
    public void AMutatedFileEndsInAResultOrACleanError()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Released);
        string[] insertions = ["", "0", "-", "9e9", "null", "[]", "{}", "\"", "\\ud800", "\\u0000", ",", "\"\"", "true"];
        Gen.Select(Gen.Int[0, whole.Length - 13], Gen.Int[0, 12], Gen.OneOfConst(insertions)).Sample(
            (start, length, text) =>
            {
                Save("p.json", [.. whole[..start], .. Encoding.UTF8.GetBytes(text), .. whole[(start + length)..]]);
                (int code, _, string error) = Execute("solve ./p.json -o ./x.npy --force --iterations 1 --threads 1");
                Assert.True(code is ExitCode.Done or ExitCode.BadInput || error.Contains("diverged", StringComparison.Ordinal), error);
            },
            seed: "0N0XIzNsQ0O2", iter: 600, threads: 1);
    }

    private static bool Fits(string text) =>
        Schema.Evaluate(JsonNode.Parse(text, null, new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true })).IsValid;
}
