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

    public static TheoryData<string> All => ["lane128", "lane256", "lane512", "emulator", "opencl"];

    /// <summary>Whether RESTORE_REQUIRE_ALL asks for the tests that are too slow for everyday use.</summary>
    public static bool RunsSlowTests => Environment.GetEnvironmentVariable("RESTORE_REQUIRE_ALL") is not null;

    /// <summary>Skips the test where this machine lacks the backend, unless RESTORE_REQUIRE_ALL demands OpenCL.</summary>
    public static Backend Get(string name)
    {
        Skip.If((name == "lane256" && !Avx2.IsSupported) || (name == "lane512" && !Avx512F.IsSupported), "This processor lacks vectors of that width.");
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
}
