using System.Text.Json;
using Microsoft.VisualBasic.FileIO;

namespace Restore.App.Tests;

public class HistoryTests : CommandTest
{
    private const string Shrink = """
        { "version": 1, "boundary": "periodic",
          "terms": [ { "function": "l1", "weight": 2 }, { "function": "squared-l2", "operator": [{ "blur": "box:1" }], "data": "y.npy" } ],
          "methods": [ { "method": "ppxa", "label": "=SUM(1,\"2\")\n3" }, { "method": "primal-dual", "label": "1/2" }, { "method": "projective" } ] }
        """;

    public HistoryTests()
    {
        Write("y.npy", new(new(2, 3)), [1, 2, 3, 4, 5, 6]);
        File.WriteAllText(PathOf("p.json"), Shrink);
    }

    [Fact]
    public void ARacesCsvHoldsTheHistoriesOfItsJsonAndItsLabelsStayText()
    {
        Succeeds("compare ./p.json --iterations 2 --report ./r.csv");
        Succeeds("compare ./p.json --iterations 2 --report ./r.json");
        string[][] rows = Rows("r.csv");
        Assert.Equal(["label", "iteration", "objective", "distance", "seconds"], rows[0]);
        Assert.Equal(["'=SUM(1,\"2\")\n3", "'1/2", "projective"], rows.Where(row => row[1] == "2").Select(row => row[0]));
        JsonElement last = Results("r.json")[2].GetProperty("history").GetProperty("distance")[1];
        Assert.Equal(last.GetDouble(), double.Parse(rows[^1][3], null));
    }

    [Fact]
    public void ARaceStatesItsProblemAndItsLimit()
    {
        const string Statement = "Minimise 2 l1(x) + squared-l2(blur[box:1](x) - y.npy)";
        Assert.Contains(Statement, Succeeds("compare ./p.json --report ./r.json"), StringComparison.Ordinal);
        JsonElement lap = Results("r.json")[0];
        Assert.StartsWith(Statement, lap.GetProperty("problem").GetString(), StringComparison.Ordinal);
        Assert.Equal(2 * 15 + 6, lap.GetProperty("limit").GetProperty("objective").GetDouble(), 1e-3);
    }

    [Fact]
    public void SolveWritesItsHistoryAndItsResidual()
    {
        Succeeds("solve ./p.json -o ./x.npy --report ./r.csv");
        Succeeds("solve ./p.json -o ./x.npy --report ./r.json --force");
        JsonElement result = Results("r.json")[0];
        Assert.Equal(result.GetProperty("iterations").GetInt32() + 1, Rows("r.csv").Length);
        Assert.Equal(2 * 15 + 6, double.Parse(Rows("r.csv")[^1][2], null), 1e-3);
        Assert.InRange(result.GetProperty("residual").GetDouble(), 0, 1e-3);
    }

    [Fact]
    public void AStalledRunSaysSo()
    {
        File.WriteAllText(PathOf("p.json"), Shrink.Replace("\"boundary\"", "\"start\": 9, \"boundary\"", StringComparison.Ordinal));
        Assert.Contains("stalled", Succeeds("solve ./p.json --step 1e-9 -o ./x.npy --report ./r.json"), StringComparison.Ordinal);
        Assert.Equal("stalled", Results("r.json")[0].GetProperty("stop").GetString());
    }

    [Fact]
    public void RunHasNoHistory() => Fails("run ./y.npy -o ./x.npy --report ./r.csv", "must end in .json or .html");

    private string[][] Rows(string name)
    {
        using var parser = new TextFieldParser(PathOf(name)) { Delimiters = [","] };
        List<string[]> rows = [];
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return [.. rows];
    }
}
