using ILGPU;
using Restore.Kernels.Backends.Ilgpu.Launching;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>A group's shared memory: the real parts of a tile, its imaginary parts, and a spare float for each thread.</summary>
internal interface ITileMemory
{
    /// <summary>The floats from a real part to its imaginary part.</summary>
    static abstract int Plane { get; }

    static abstract ArrayView<float> Allocate();
}

/// <summary>Within the 32 KB that OpenCL 1.2 promises. More groups fit a processor with this than with the large one.</summary>
internal readonly struct SmallTile : ITileMemory
{
    public const int Points = 3840;

    public static int Plane => Points + TileMemory.Skew;

    public static ArrayView<float> Allocate() => SharedMemory.Allocate<float>(2 * (Points + TileMemory.Skew) + DeviceKernels.GroupLimit);
}

/// <summary>Within the 48 KB of every CUDA card, for long lines.</summary>
internal readonly struct LargeTile : ITileMemory
{
    public const int Points = 5888, Bytes = 48 << 10;

    public static int Plane => Points + TileMemory.Skew;

    public static ArrayView<float> Allocate() => SharedMemory.Allocate<float>(2 * (Points + TileMemory.Skew) + DeviceKernels.GroupLimit);
}

internal static class TileMemory
{
    /// <summary>Puts a real part and its imaginary part in different banks.</summary>
    public const int Skew = 16;

    public static int MostPoints(IlgpuBackend backend) => backend.SharedBytes >= LargeTile.Bytes ? LargeTile.Points : SmallTile.Points;

    /// <summary>The size of tile to use, where fewer points than these would waste part of each access to global memory.</summary>
    public static int PointsFor(IlgpuBackend backend, int wanted) => wanted <= SmallTile.Points ? SmallTile.Points : MostPoints(backend);
}
