namespace Restore.Kernels.Lanes;

/// <summary>How the JIT should treat lane code.</summary>
internal static class Compilation
{
    /// <summary>For formulas: a call would send every vector through memory.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For the loops that formulas are inlined into: compiled once, with no slow first tier.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
