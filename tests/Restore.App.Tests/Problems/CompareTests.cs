using System.Text.Json;

namespace Restore.App.Tests;

public class CompareTests : CommandTest
{
    [Fact]
    public void TheHistoryIsThatOfTheIteratesAndDouglasRachfordWins()
    {
        Succeeds("compare ~/sparse/problem.json --iterations 40 --report ./race.json");
        Succeeds("solve ~/sparse/problem.json --iterations 40 --tolerance 0 -o ./x.npy --report ./one.json");
        JsonElement[] laps = Results("race.json");
        Assert.All(laps, lap => Assert.All(["objective", "distance", "bregman", "seconds"], name => Assert.Equal(40, History(lap, name).Length)));
        Assert.Equal(Results("one.json")[0].GetProperty("objective").GetDouble(), History(laps[0], "objective")[^1]);
        Assert.All(laps[1..], lap => Assert.True(History(laps[0], "distance")[^1] < History(lap, "distance")[^1]));
    }

    [Fact]
    public void EntriesTakeTheirOwnParametersAndBothActivations()
    {
        Succeeds("compare ~/sparse/problem.json --methods forward-backward/memory=mean:0.7,0.3/step=1,ppxa,primal-dual --activation both --iterations 3 --report ./r.json");
        string[] expected = ["forward-backward/memory=mean:0.7,0.3/step=1/activation=proximal", "forward-backward/memory=mean:0.7,0.3/step=1/activation=explicit", "ppxa", "primal-dual/activation=proximal", "primal-dual/activation=explicit"];
        Assert.Equal(expected, Results("r.json").Select(lap => lap.GetProperty("label").GetString()));
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --methods richardson-lucy,accelerated-richardson-lucy")]
    public void MethodsRaceOnAnImageAndThePageHasSixPlots(string methods)
    {
        Succeeds($"compare ~/stars-and-sky/y.npy --psf gaussian:1.5 --iterations 30 --report ./r.html{methods}");
        string page = File.ReadAllText(PathOf("r.html"));
        Assert.Equal(6, page.Split("<svg ").Length - 1);
        Assert.DoesNotContain("NaN,", page, StringComparison.Ordinal);
        Assert.DoesNotContain("src=\"http", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--methods forward-backward/step=9", "step")]
    [InlineData("--methods ppxa/speed=9", "speed")]
    [InlineData("--psf box:3", "problem file")]
    public void BadEntriesAreNamed(string options, string naming) => Fails($"compare ~/sparse/problem.json {options}", naming);

    private static double[] History(JsonElement lap, string name) => [.. lap.GetProperty("history").GetProperty(name).EnumerateArray().Select(value => value.GetDouble())];
}
