using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Lanes;

namespace Restore.Tests;

using System.Runtime.Intrinsics.X86;

/// <summary>The backends that one test body runs on. Each is opened once, so that its kernels compile once.</summary>
internal static class TestBackends
{
    /// <summary>Test classes that use <see cref="Get"/> share this collection, since a backend serves one thread at a time.</summary>
    public const string Collection = "backends";

    private static readonly Dictionary<string, Backend> Opened = [];

    public static TheoryData<string> Vectors => ["lane128", "lane256", "lane512"];

    public static TheoryData<string> All => ["lane128", "lane256", "lane512", "emulator", "opencl", "cuda"];

    /// <summary>Whether RESTORE_REQUIRE_ALL asks for the tests that are too slow for everyday use.</summary>
    public static bool RunsSlowTests => Environment.GetEnvironmentVariable("RESTORE_REQUIRE_ALL") is not null;

    /// <summary>
    /// Skips the test where this machine lacks the backend, unless RESTORE_REQUIRE_ALL demands it.
    /// <c>cuda</c> is always the <see cref="PtxInterpreter"/>.
    /// </summary>
    public static Backend Get(string name)
    {
        Skip.If((name == "lane256" && !Avx2.IsSupported) || (name == "lane512" && !Avx512F.IsSupported), "This processor lacks vectors of that width.");
        if (name == "cuda")
        {
            PtxInterpreter.Require();
            DropFailedCuda();
        }

        try
        {
            return Opened.TryGetValue(name, out Backend? known) ? known : Opened[name] = name switch
            {
                "lane128" => new CpuBackend<Lane128>(2),
                "lane256" => new CpuBackend<Lane256>(2),
                "lane512" => new CpuBackend<Lane512>(2),
                _ => Backend.Open(name),
            };
        }
        catch (BackendException error) when (!RunsSlowTests)
        {
            throw new SkipException(error.Message);
        }
    }

    // A kernel's fault spoils its context for good. The next test gets a new one, so that only the culprit fails.
    private static void DropFailedCuda()
    {
        try
        {
            Opened.GetValueOrDefault("cuda")?.Finish();
        }
        catch (BackendException)
        {
            Opened["cuda"].Dispose();
            Opened.Remove("cuda");
        }
    }
}
