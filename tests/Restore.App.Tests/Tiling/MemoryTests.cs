using System.Diagnostics;
using System.Text.RegularExpressions;
using Restore.App.Restoring.Budget;

namespace Restore.App.Tests;

public sealed class MemoryTests : RunTest
{
    [Theory]
    [InlineData("350M", 350L << 20)]
    [InlineData("1.5gb", 3L << 29)]
    [InlineData("2 GiB", 2L << 30)]
    [InlineData("4096", 4096L)]
    [InlineData("-1G", null)]
    [InlineData("M", null)]
    [InlineData("", null)]
    public void SizesAreRead(string text, long? bytes) => Assert.Equal(bytes, ByteSize.Parse(text));

    [Theory]
    [InlineData("0::/job/step", "job", "memory.max", "anon 300\nfile 500")]
    [InlineData("0::/job/step", "job", "memory.high", "anon 300\nfile 500")]
    [InlineData("4:memory:/job/step", "memory/job", "memory.limit_in_bytes", "total_cache 500\ntotal_rss 300")]
    public void AnEnclosingGroupsLimitBoundsWhatIsFree(string membership, string group, string limit, string statistics)
    {
        foreach ((string name, string text) in (ReadOnlySpan<(string, string)>)[
            ("proc/meminfo", "MemTotal: 90 kB\nMemAvailable:   8 kB"), ("proc/self/cgroup", membership),
            ($"sys/fs/cgroup/{group}/step/{limit}", "max"), ($"sys/fs/cgroup/{group}/{limit}", "1000"), ($"sys/fs/cgroup/{group}/memory.stat", statistics)])
        {
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
            File.WriteAllText(PathOf(name), text);
        }

        Assert.Equal(700, FreeMemory.OfLinux(Folder));
        File.Delete(PathOf("proc/self/cgroup"));
        Assert.Equal(8192, FreeMemory.OfLinux(Folder));
    }

    [Theory]
    [InlineData("unlimited", null)]
    [InlineData("4294967296", (1024L - 4 * 72) << 20)]
    public void WhatTheRuntimeLeavesOfAnAddressLimitIsMeasured(string limit, long? left)
    {
        Directory.CreateDirectory(PathOf("proc/self"));
        File.WriteAllText(PathOf("proc/self/limits"), $"Max address space         {limit}           unlimited            bytes");
        File.WriteAllText(PathOf("proc/self/status"), "VmPeak:\t 4000000 kB\nVmSize:\t 3145728 kB");
        Assert.Equal(left, ProcessLimits.Addresses(Folder, cores: 2));
    }

    [Theory]
    [InlineData("MEM_PER_NODE=900 CPUS_ON_NODE=4", 900)]
    [InlineData("MEM_PER_CPU=300 CPUS_ON_NODE=4", 1200)]
    [InlineData("MEM_PER_GPU=500 JOB_GPUS=0,3", 1000)]
    [InlineData("MEM_PER_NODE=0", null)]
    public void ARunningTaskKnowsItsMemory(string variables, int? megabytes)
    {
        var environment = variables.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => $"SLURM_{pair[0]}", pair => pair[1]);
        Assert.Equal(megabytes * ByteSize.Mega, ProcessLimits.SlurmAllowance(environment.GetValueOrDefault));
    }

    [Fact]
    public void ATinyBudgetIsRefusedWithAnAmountThatIsEnough()
    {
        Image("in.tif", 500, 600, channels: 2);
        (int code, _, string error) = Wait(Start($"in.tif {Quick} --max-memory 20M"));
        Assert.Equal(2, code);
        Assert.Equal(["in.tif"], NamesIn(""));

        (code, string output, _) = Wait(Start($"in.tif {Quick} --max-memory {Regex.Match(error, "--max-memory ([0-9]+M)").Groups[1].Value}"));
        Assert.Equal(0, code);
        Assert.Contains("tiles of", output);
        Assert.Equal(["in.restored.tif", "in.tif"], NamesIn(""));
    }

    [SkippableFact]
    public void ATerminatedRunExitsWith130AndKeepsItsTiles()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        Image("in.tif", 40, 600);
        Process run = Start("in.tif --psf gaussian:1 --gain 1 --weight 0.03 --iterations 100000000 --tolerance 0 --threads 1 --shard 1/3");
        try
        {
            WaitUntil(() => run.HasExited || Directory.Exists(PathOf("in.restored.tif.tiles")), "the tile store");
        }
        finally
        {
            using var signal = Process.Start("sh", ["-c", $"kill -TERM {run.Id}"]);
        }

        Assert.Equal(130, Wait(run).Code);
        Assert.Equal(["in.restored.tif.tiles", "in.tif"], NamesIn(""));
        Assert.Equal(["plan.json"], NamesIn("in.restored.tif.tiles"));
    }

    [Fact]
    public void AnAttachedRunEndsWithItsInputAndLeavesNothing()
    {
        Image("in.tif");
        ProcessStartInfo start = StartInfo("in.tif --gain 1 --weight 0.03 --iterations 100000000 --tolerance 0 --threads 1 --attached".Split(' '));
        start.RedirectStandardInput = true;
        Process run = Process.Start(start)!;
        using (run.StandardInput)
        {
            WaitUntil(() => run.HasExited || NamesIn("").Length > 1, "the unfinished output");
            Assert.False(run.HasExited);
        }

        Assert.Equal(130, Wait(run).Code);
        Assert.Equal(["in.tif"], NamesIn(""));
    }
}
