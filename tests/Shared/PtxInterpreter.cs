using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.Tests;

/// <summary>
/// Builds tests/PtxInterpreter and makes it this process's CUDA driver, even where NVIDIA's is installed.
/// Its counters serve the whole process, so the tests that use it belong to <see cref="TestBackends.Collection"/>.
/// </summary>
internal static class PtxInterpreter
{
    private const string DriverName = "cuda", OwnName = "ptx-interpreter";

    private static readonly Lazy<(nint Library, string? Absence)> Built = new(Build);

    /// <summary>The work since the process began, or since <see cref="Reset"/>.</summary>
    public static DeviceWork Work
    {
        get
        {
            Require();
            ReadTotals(out DeviceWork totals);
            return totals;
        }
    }

    /// <summary>Where a process of its own finds the interpreter as its driver.</summary>
    public static string LibraryFolder => Path.Combine(SourceFolder(), "bin");

    /// <summary>What last went wrong on this thread, with the kernel, the thread and the line of PTX. Empty if nothing has.</summary>
    public static string LastFault => Marshal.PtrToStringUTF8(ReadLastFault())!;

    public static DeviceWork Measure(Action action)
    {
        DeviceWork before = Work;
        action();
        return Work - before;
    }

    /// <summary>Clears the counters and the last fault.</summary>
    public static void Reset()
    {
        Require();
        ResetTotals();
        ForgetFault();
    }

    /// <summary>Skips the test where the interpreter cannot be built, or fails it under RESTORE_REQUIRE_ALL.</summary>
    public static void Require()
    {
        if (Built.Value.Absence is { } absence)
        {
            Skip.IfNot(TestBackends.RunsSlowTests, absence);
            Assert.Fail(absence);
        }
    }

    // ILGPU looks for its driver once, so this must come before every test.
    [ModuleInitializer]
    internal static void StandInForTheDriver()
    {
        NativeLibrary.SetDllImportResolver(typeof(ILGPU.Context).Assembly, Resolve);
        NativeLibrary.SetDllImportResolver(typeof(PtxInterpreter).Assembly, Resolve);
    }

    private static nint Resolve(string name, Assembly caller, DllImportSearchPath? paths) =>
        name is DriverName or OwnName ? Built.Value.Library : 0;

    private static (nint Library, string? Absence) Build()
    {
        const string Needs = "The PTX interpreter needs Linux, make and gcc.";
        if (!OperatingSystem.IsLinux())
        {
            return (0, Needs);
        }

        string folder = SourceFolder();
        try
        {
            using Process make = Process.Start(new ProcessStartInfo("make", ["-s", "-C", folder]) { RedirectStandardError = true })!;
            string errors = make.StandardError.ReadToEnd();
            make.WaitForExit();
            return make.ExitCode == 0
                ? (NativeLibrary.Load(Path.Combine(LibraryFolder, "libcuda.so.1")), null)
                : (0, $"{Needs} Its build failed: {errors}");
        }
        catch (Win32Exception)
        {
            return (0, $"{Needs} There is no make here.");
        }
    }

    private static string SourceFolder([CallerFilePath] string thisFile = "") =>
        Path.GetFullPath("../PtxInterpreter", Path.GetDirectoryName(thisFile)!);

    [DllImport(OwnName, EntryPoint = "interpreter_read_totals")]
    private static extern void ReadTotals(out DeviceWork totals);

    [DllImport(OwnName, EntryPoint = "interpreter_reset_totals")]
    private static extern void ResetTotals();

    [DllImport(OwnName, EntryPoint = "interpreter_last_fault")]
    private static extern nint ReadLastFault();

    [DllImport(OwnName, EntryPoint = "interpreter_forget_fault")]
    private static extern void ForgetFault();
}
