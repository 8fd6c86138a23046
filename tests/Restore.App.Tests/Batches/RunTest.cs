using System.Diagnostics;

namespace Restore.App.Tests;

/// <summary>Runs the run command on made-up images: in this process, or in one of its own where memory or signals matter.</summary>
public abstract class RunTest : FileTest
{
    protected const string Quick = "--psf gaussian:1 --gain 1 --prior tv --weight 0.03 --iterations 8 --tolerance 0 --threads 1";

    protected static void AssertClose(string expected, string actual)
    {
        (float[] whole, float[] tiled) = (ValuesOf(expected), ValuesOf(actual));
        Assert.Equal(whole.Length, tiled.Length);
        Assert.InRange(whole.Zip(tiled, (a, b) => Math.Abs(a - b)).Max() / whole.Max(), 0, 0.01);
    }

    protected static (int Code, string Output, string Error) Wait(Process process)
    {
        using (process)
        {
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
    }

    protected static void WaitUntil(Func<bool> condition, string what)
    {
        for (int tries = 0; !condition(); tries++)
        {
            Assert.True(tries < 9000, $"Gave up waiting for {what}.");
            Thread.Sleep(10);
        }
    }

    protected string Image(string name, int height = 24, int width = 28, int channels = 1, int seed = 0)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        var random = new Random(seed);
        float[] values = [.. Enumerable.Range(0, channels * height * width).Select(i => (float)(int)(90 + 60 * Math.Sin(i % width / 5.0) * Math.Cos(i / width / 7.0) + random.Next(20)))];
        return Write(name, new(new(height, width)) { Channels = channels }, values);
    }

    protected string[] NamesIn(string folder) => [.. Directory.GetFileSystemEntries(PathOf(folder)).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    /// <summary>Words that start with ./ are paths in the test's folder.</summary>
    protected (int Code, string Output, string Error) Run(string line, CancellationToken cancellation = default)
    {
        using StringWriter output = new(), error = new();
        int code = Cli.Run(["run", .. line.Split(' ').Select(word => word.StartsWith("./", StringComparison.Ordinal) ? PathOf(word[2..]) : word)], output, error, cancellation);
        return (code, output.ToString(), error.ToString());
    }

    protected string Succeed(string line)
    {
        (int code, string output, string error) = Run(line);
        Assert.True(code == 0, error);
        return output;
    }

    protected void Refuse(string line, string naming)
    {
        string[] before = Directory.GetFileSystemEntries(Folder, "*", SearchOption.AllDirectories);
        (int code, _, string error) = Run(line);
        Assert.Contains(naming, error);
        Assert.Equal(2, code);
        Assert.Equal(before, Directory.GetFileSystemEntries(Folder, "*", SearchOption.AllDirectories));
    }

    protected Process Start(string line) => Start(line.Split(' '));

    protected Process Start(string[] words, string? slurmConfiguration = null)
    {
        ProcessStartInfo start = StartInfo(words);
        start.Environment["SLURM_CONF"] = slurmConfiguration;
        return Process.Start(start)!;
    }

    protected ProcessStartInfo StartInfo(string[] words) =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "restore.dll"), "run", .. words])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
}
