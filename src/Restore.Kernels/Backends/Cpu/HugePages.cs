using System.Runtime.InteropServices;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>Asks Linux for huge pages, which halve the cost of first touching a large array. It is only advice.</summary>
internal static unsafe partial class HugePages
{
    private const nuint Size = 2 << 20;
    private const int Advice = 14;

    public static void Prefer(void* block, nuint bytes)
    {
        nuint first = ((nuint)block + Size - 1) & ~(Size - 1), end = (nuint)block + bytes;
        if (OperatingSystem.IsLinux() && first + Size <= end)
        {
            _ = Advise(first, (end - first) & ~(Size - 1), Advice);
        }
    }

    /// <summary>An array of zeros.</summary>
    public static float[] Array(int length)
    {
        float[] array = new float[length];
        fixed (float* start = array)
        {
            Prefer(start, (nuint)length * sizeof(float));
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
