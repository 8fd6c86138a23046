using System.Diagnostics;

namespace Restore.App.Tests;

public sealed class SkippedFileTests : RunTest
{
    [Fact]
    public void ImagesThatCannotBeReadAreNamedAndSideFilesAreNot()
    {
        Image("in/a.tif");
        Array.ForEach(["b.oir", "c.CR3", "d.heic", "notes.txt", "a.json", "a.tif.aux.xml", ".DS_Store"], name => Save($"in/{name}", [1]));
        (int code, _, string error) = Run($"./in -o ./out {Quick}");
        Assert.Equal(0, code);
        string[] skipped = [.. error.Split('\n').Where(line => line.Contains("skipped")).Select(line => Path.GetFileName(line.Split(": ")[1]))];
        Assert.Equal(["b.oir", "c.CR3", "d.heic"], skipped);
    }

    [SkippableFact]
    public void ANameInLatin1IsRefusedForItsEncoding()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Other systems hold names as Unicode.");
        Image("in/a.tif");
        Shell(@"cp a.tif ""$(printf '10\265m.tif')""");
        (int code, _, string error) = Run($"./in -o ./out {Quick}");
        Shell("rm 10*");
        Assert.Equal(1, code);
        Assert.Contains("not in UTF-8", error);
        Assert.Equal(["a.tif"], NamesIn("out"));
    }

    private void Shell(string line)
    {
        using Process shell = Process.Start(new ProcessStartInfo("sh", ["-c", line]) { WorkingDirectory = PathOf("in") })!;
        shell.WaitForExit();
    }
}
