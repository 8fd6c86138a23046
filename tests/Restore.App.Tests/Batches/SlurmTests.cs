using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using Restore.App.Commands.Running;

namespace Restore.App.Tests;

public sealed class SlurmTests : RunTest
{
    private const string Awkward = "it's $(touch x) `a` %j; \"b\".tif";

    [Theory]
    [InlineData("--time=5 --mem=2G", 2L << 30)]
    [InlineData("--mem 600", 600L << 20)]
    [InlineData("--mem=0", null)]
    [InlineData("--mem-per-cpu=300M", 1200L << 20)]
    [InlineData("--mem-per-cpu 1G -c 3 --cpus-per-task=2", 2L << 30)]
    [InlineData("--mem-per-cpu=1G --cpus-per-gpu=3 -G2", 6L << 30)]
    [InlineData("--mem-per-gpu=2G --gres=gpu", 2L << 30)]
    [InlineData("--mem-per-gpu=2G --gres=tmp:9,gpu:a100:2", 4L << 30)]
    public void TheMemoryOfATaskIsReadFromItsOptions(string options, long? bytes) =>
        Assert.Equal(bytes, new SbatchOptions(options.Split(' '), _ => null).Memory(() => CoresOf(options) ?? 4));

    [Theory]
    [InlineData("--time=5 --comment=-c", null)]
    [InlineData("-c8", 8)]
    [InlineData("--ntasks=6", 1)]
    public void TheUsersCoresStand(string options, int? cores) => Assert.Equal(cores, CoresOf(options));

    [Theory]
    [InlineData(null, 2)]
    [InlineData("gpu,small", 64)]
    [InlineData("absent", null)]
    public void TheLargestNodeOfThePartitionIsFound(string? partitions, int? cores) =>
        Assert.Equal(cores, SlurmNodes.MostCores("small* 1\nsmall* 2\ngpu 64\n", partitions));

    [SkippableFact]
    [SupportedOSPlatform("linux")]
    public void AnImageAndAFolderComeBackAsFromALocalRun()
    {
        string? obstacle = !OperatingSystem.IsLinux() ? "Slurm needs Linux."
            : SlurmCluster.MissingProgram is { } missing ? $"{missing} is not installed: Debian has it in slurmctld, slurmd, slurm-client or munge."
            : !IPAddress.IsLoopback(Dns.GetHostAddresses(Dns.GetHostName(), AddressFamily.InterNetwork)[0]) ? "This machine's name is not that of a loopback address, so Slurm would listen on the network."
            : null;
        Assert.True(obstacle is null || Environment.GetEnvironmentVariable("RESTORE_REQUIRE_ALL") is null, obstacle);
        Skip.If(obstacle is not null, obstacle);

        using var cluster = new SlurmCluster();
        cluster.StartMunge();
        WaitUntil(cluster.HasMunge, "munged");
        cluster.StartSlurm();
        Image(Awkward, 60, 600);
        Array.ForEach([0, 1, 2], seed => Image($"in/{seed}.tif", seed: seed));
        string[] searched = ["--psf", "gaussian:1", "--prior", "tv", "--iterations", "20", "--tolerance", "0", "--threads", "1"];
        Assert.Equal(0, Wait(Start([Awkward, "-o", "local.tif", .. searched])).Code);
        Succeed($"./in -o ./local {Quick}");
        WaitUntil(() => cluster.Ask("sinfo", "--noheader", "--format=%t") == "idle", "an idle node");

        (int Code, string Output, string Error) Submit(params string[] words) => Wait(Start(words, cluster.Configuration));
        var refused = Submit([Awkward, "-o", "cluster.tif", .. searched, "--slurm", "3", "--sbatch=--partition=absent"]);
        Assert.Equal(2, refused.Code);
        Assert.Contains("absent", refused.Error);
        Assert.False(Directory.Exists(PathOf("cluster.tif.tiles")));

        var image = Submit([Awkward, "-o", "cluster.tif", .. searched, "--report", "report.json", "--slurm", "3", "--sbatch", "--mem=400M --comment=passed-on"]);
        var folder = Submit(["in", "-o", "cluster", .. Quick.Split(' '), "--report", "folder.json", "--slurm", "2"]);
        Assert.True(image.Code + folder.Code == 0, image.Error + folder.Error + cluster.Logs);
        WaitUntil(() => cluster.Ask("squeue", "--noheader") == "", "the jobs");

        string logs = string.Join('\n', Directory.GetFiles(Folder, "*.log").Select(File.ReadAllText));
        string[] jobs = cluster.Ask("squeue", "--noheader", "--array", "--states=all", "--format=%T %k")!.Split('\n');
        Assert.True(jobs.Length == 7 && jobs.All(job => job.StartsWith("COMPLETED", StringComparison.Ordinal)), string.Join('\n', jobs) + logs + cluster.Logs);
        Assert.Equal(4, jobs.Count(job => job.EndsWith("passed-on", StringComparison.Ordinal)));
        Assert.Contains("3 of 3 tiles came from earlier runs", logs);
        Assert.Equal(
            ["cluster", "cluster.tif", "folder.1.json", "folder.2.json", "in", Awkward, "local", "local.tif", "report.json"],
            NamesIn("").Where(name => !name.EndsWith(".log", StringComparison.Ordinal)));
        AssertClose(PathOf("local.tif"), PathOf("cluster.tif"));
        Assert.All(NamesIn("in"), name => Assert.Equal(ValuesOf(PathOf($"local/{name}")), ValuesOf(PathOf($"cluster/{name}"))));
    }

    private static int? CoresOf(string options) => new SbatchOptions(options.Split(' '), _ => null).Cores;
}
