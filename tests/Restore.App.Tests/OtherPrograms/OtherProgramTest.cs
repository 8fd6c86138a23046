using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Restore.App.Tests;

/// <summary>Opens our outputs in Debian's ImageJ, GDAL and zarr. Our own readers would share our writers' mistakes.</summary>
public abstract class OtherProgramTest : CommandTest
{
    private const string Python = "/usr/bin/python3", ImageJ = "/usr/share/java/ij.jar", Modules = "/usr/lib/python3/dist-packages";

    protected static double[] Numbers(JsonElement array) =>
        [.. array.EnumerateArray().Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble())];

    protected static void AssertNear(double[] expected, JsonElement found) =>
        Assert.Equal(expected, Numbers(found), (a, b) => Math.Abs(a - b) <= 1e-5 * Math.Abs(a));

    protected JsonElement InImageJ(string name)
    {
        Require(ImageJ, "imagej");
        return JsonElement.Parse(Run("java", "-Djava.awt.headless=true", "-cp", ImageJ, Probe("ImageJProbe.java"), name));
    }

    protected JsonElement InZarr(string name)
    {
        Require($"{Modules}/zarr", "python3-zarr");
        return JsonElement.Parse(Run(Python, Probe("probe.py"), "zarr", name));
    }

    protected JsonElement InGdal(string name)
    {
        Require($"{Modules}/osgeo", "python3-gdal");
        return JsonElement.Parse(Run(Python, Probe("probe.py"), "gdal", name));
    }

    protected void TranslateWithGdal(string line)
    {
        Require("/usr/bin/gdal_translate", "gdal-bin");
        Run("gdal_translate", ["-q", .. line.Split(' ')]);
    }

    private static void Require(string path, string package)
    {
        Skip.IfNot(Path.Exists(path) || TestBackends.RunsSlowTests, $"This needs Debian's {package}.");
        Assert.True(Path.Exists(path), $"Install {package}.");
    }

    private static string Probe(string name, [CallerFilePath] string thisFile = "") =>
        Path.GetFullPath($"../../OtherPrograms/{name}", Path.GetDirectoryName(thisFile)!);

    private string Run(string program, params string[] words)
    {
        var start = new ProcessStartInfo(program, words) { WorkingDirectory = Folder, RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output + errors.Result);
        return output;
    }
}
