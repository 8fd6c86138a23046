using System.Diagnostics;
using Restore.App.Terminal;

namespace Restore.App.Tests;

/// <summary>Runs the command on the PTX interpreter, which poses as cards and drivers with various troubles.</summary>
public class CudaDriverTests : RunTest
{
    private const string Lucy = "--gain 1 --method richardson-lucy --iterations 1 --tolerance 0 -o out.npy --backend cuda";

    [SkippableTheory]
    [InlineData("INIT=803", "(CUDA error 803)")]
    [InlineData("REFUSE=1", "Its compiler says")]
    [InlineData("FAIL_AT=3", "(CUDA error 702)")]
    public void ADriversErrorComesWithItsCodeOrItsLog(string setting, string naming)
    {
        Image("in.npy");
        (int code, _, string error) = RunOnCard($"in.npy --psf gaussian:1 {Lucy}", setting);
        Assert.Equal(ExitCode.Failed, code);
        Assert.Contains(naming, error, StringComparison.Ordinal);
        Assert.Equal(["in.npy"], FileNames());
    }

    [SkippableFact]
    public void MemoryThatAnotherProgramTakesAfterThePlanLeadsToSmallerTiles()
    {
        Image("in.npy", 500, 500);
        (int code, string output, string error) = RunOnCard($"in.npy --psf gaussian:1 {Lucy}", "MB=12", "TAKEN_MB=6");
        Assert.True(code == ExitCode.Done, error);
        Assert.Contains("tiles of", output, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void AStackThatFitsALargeCardIsNotTiled()
    {
        Skip.IfNot(TestBackends.RunsSlowTests, "Real sizes take minutes; .ci/run tries them.");
        Shape stack = new(35, 1024, 1024), psf = new(69, 181, 181);
        Write("in.npy", new(stack), [.. Enumerable.Range(0, (int)stack.Count).Select(i => 50f + i % 7)]);
        Write("psf.npy", new(psf), [.. Enumerable.Repeat(1f, (int)psf.Count)]);
        (int code, string output, string error) = RunOnCard($"in.npy --psf psf.npy {Lucy}", "MB=24576", "SAMPLE=1");
        Assert.True(code == ExitCode.Done, error);
        Assert.DoesNotContain("tiles", output, StringComparison.Ordinal);
    }

    private (int Code, string Output, string Error) RunOnCard(string line, params string[] settings)
    {
        PtxInterpreter.Require();
        ProcessStartInfo start = StartInfo(line.Split(' '));
        start.Environment["LD_LIBRARY_PATH"] = PtxInterpreter.LibraryFolder;
        foreach (string[] setting in settings.Select(setting => setting.Split('=')))
        {
            start.Environment[$"STANDIN_{setting[0]}"] = setting[1];
        }

        return Wait(Process.Start(start)!);
    }
}
