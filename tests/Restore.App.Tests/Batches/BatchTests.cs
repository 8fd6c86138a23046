using System.Text.Json;
using Restore.App.Options;
using Restore.App.Restoring;
using Restore.Formats.Storage;

namespace Restore.App.Tests;

public sealed class BatchTests : RunTest
{
    [Fact]
    public void ABadFileFailsAloneAndResumingRestoresOnlyIt()
    {
        Image("in/a.tif");
        Image("in/c.npy", seed: 1);
        Save("in/b.tif", "not an image"u8.ToArray());
        Save("in/notes.txt", [1]);
        (int code, _, string error) = Run($"./in -o ./out {Quick} --report ./report.json");
        Assert.Equal(1, code);
        Assert.Contains("b.tif", error);
        Assert.Equal([".c.npy.job", "a.tif", "c.npy"], NamesIn("out"));
        Assert.Equal(2, JsonDocument.Parse(File.ReadAllText(PathOf("report.json"))).RootElement.GetProperty("results").GetArrayLength());

        Image("in/b.tif");
        Assert.Contains("Restored 1 of 3 files; skipped 2 already finished", Succeed($"./in -o ./out {Quick} --resume"));
        Succeed($"./in/c.npy -o ./alone.npy {Quick}");
        Assert.Equal(ValuesOf(PathOf("alone.npy")), ValuesOf(PathOf("out/c.npy")));
    }

    [Theory]
    [InlineData("tif")]
    [InlineData("ome.tif")]
    [InlineData("fits")]
    [InlineData("png")]
    [InlineData("npy")]
    public void ResumingTellsItsOwnWorkFromAnyOther(string extension)
    {
        Image($"in/a.{extension}");
        Succeed($"./in -o ./out {Quick}");
        Refuse($"./in -o ./out {Quick}", "--resume");
        Assert.Contains("skipped 1 already finished", Succeed($"./in -o ./out {Quick} --resume"));
        Refuse($"./in -o ./out {Quick} --offset 3 --resume", "other settings");
        Image($"in/a.{extension}", seed: 5);
        Refuse($"./in -o ./out {Quick} --resume", "another input");
        Assert.Contains("Restored 1 of 1", Succeed($"./in -o ./out {Quick} --resume --force"));
    }

    [Fact]
    public void StampsStayTheSameInEveryRelease()
    {
        var request = new RestorationRequest(new() { Gain = 2, Offset = 100, Strength = 1.5 }, new(["gaussian:2"]), new("CYX"));
        const string Asked = "--psf gaussian:2 --offset 100 --gain 2 --strength 1.5 --axes CYX";
        Assert.Equal(Asked, Settings.Asked(request, new()));
        Assert.Equal($"job-v1-{Fnv.Of($"{Asked} 3 abc"):x16}", JobStamp.Of(Save("in", "abc"u8.ToArray()), new(request, new(), new(null))));
        Assert.Equal(0xaf63dc4c8601ec8c, Fnv.Of("a"));
    }

    [Fact]
    public void WildcardsAndFoldersLeaveOutEarlierOutputsAndThePsf()
    {
        Image("w1/a.tif");
        Image("w2/b.tif");
        Image("w2/b.npy");
        Succeed($"./w?/*.tif {Quick}");
        Assert.Equal(["b.npy", "b.restored.tif", "b.tif"], NamesIn("w2"));
        Succeed($"./w1/a.tif ./w1/a.restored.tif {Quick} --resume");

        Write("w1/psf.tif", new(new(3, 3)), [0, 1, 0, 1, 4, 1, 0, 1, 0]);
        Succeed("./w1 --psf ./w1/psf.tif --gain 1 --weight 0.03 --iterations 2 --force");
        Assert.Equal(["a.restored.tif", "a.tif", "psf.tif"], NamesIn("w1"));
    }

    [Fact]
    public void ShardsShareTheFiles()
    {
        Array.ForEach([0, 1, 2], seed => Image($"in/{seed}.tif", seed: seed));
        Succeed($"./in -o ./out {Quick} --shard 2/2");
        Assert.Equal(["1.tif"], NamesIn("out"));
        Assert.Contains("already finished", Succeed($"./in -o ./out {Quick} --shard 2/2"));
        Succeed($"./in -o ./out {Quick} --shard 1/2");
        Assert.Equal(["0.tif", "1.tif", "2.tif"], NamesIn("out"));
    }

    [Fact]
    public void ALaterRunClearsOnlyItsOwnLeftovers()
    {
        Image("in/a.tif");
        Directory.CreateDirectory(PathOf("out"));
        (string own, string other) = (AtomicFile.TemporaryFor(PathOf("out/a.tif")), AtomicFile.TemporaryFor(PathOf("out/b.tif")));
        Array.ForEach([own, other], path => File.WriteAllText(path, "half"));
        Succeed($"./in -o ./out {Quick}");
        Assert.Equal([Path.GetFileName(other), "a.tif"], NamesIn("out"));
    }

    [Fact]
    public void TheGivenVoxelSizeDescribesTheOutput()
    {
        Image("a.tif");
        Succeed($"./a.tif {Quick} --voxel 65,65");
        Assert.Equal(65, DescriptionOf(PathOf("a.restored.tif")).Voxel!.Value.X, 3);
    }

    [Theory]
    [InlineData("./one ./two -o ./out", "would both be written")]
    [InlineData("./one -o ./one --force", "input is never replaced")]
    [InlineData("./one -o ./one --resume", "input is never replaced")]
    [InlineData("./one -o ./out.tif", "names a folder")]
    [InlineData("./one/*.fits", "No file matches")]
    [InlineData("./", "no images")]
    [InlineData("./one -o ./out --psf ./absent.tif", "absent.tif does not exist")]
    [InlineData("./one -o ./out --psf gaussian:x", "not valid")]
    [InlineData("./one -o ./out --report ./report.txt", "--report")]
    [InlineData("./one --shard 3/2", "--shard")]
    [InlineData("./one --shard 1/2 --slurm 2", "Leave out --shard")]
    [InlineData("./one --sbatch --gres=gpu:1", "Add --slurm")]
    [InlineData("./one --slurm 2 --sbatch --array=1-9", "--array")]
    [InlineData("./one --max-memory lots", "not a size")]
    public void MistakesAreRefusedAtTheStart(string line, string naming)
    {
        Image("one/a.tif");
        Image("two/a.tif");
        Refuse(line, naming);
    }
}
