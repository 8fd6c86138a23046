using ILGPU;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

internal readonly record struct MapArguments<TWork>(TWork Work, Walk Walk) where TWork : struct;

internal readonly record struct ReduceArguments<TWork>(TWork Work, ArrayView<float> Partials, Walk Walk, int TakesLargest) where TWork : struct;

/// <summary>
/// The entry points that pointwise kernels, stencils, reductions and gathers are compiled into. Threads find their own
/// index: ILGPU would take one that is passed in for the same in every thread, and mark branches on it as uniform.
/// </summary>
internal static class DeviceKernels
{
    /// <summary>The most threads in a group.</summary>
    public const int GroupLimit = 256;

    public static void Map<TWork>(MapArguments<TWork> call) where TWork : struct, IPixelWork<TWork>
    {
        ArrayView<float> shared = SharedMemory.Allocate<float>(2 * GroupLimit);
        call.Walk.Visit(call.Work, new(shared, Group.IdxX, GroupLimit + Group.IdxX), total: 0);
    }

    /// <summary>Leaves one partial result for each group. The order is fixed, and needs neither atomics nor float64.</summary>
    public static void Reduce<TWork>(ReduceArguments<TWork> call) where TWork : struct, IPixelWork<TWork>
    {
        ArrayView<float> shared = SharedMemory.Allocate<float>(GroupLimit);
        float nothing = call.TakesLargest == 1 ? -Huge : 0;
        shared[Group.IdxX] = call.Walk.Visit(call.Work, new(shared, Group.IdxX, Group.IdxX), nothing);
        Group.Barrier();
        for (int half = Group.DimX >> 1; half > 0; half >>= 1)
        {
            if (Group.IdxX < half)
            {
                float own = shared[Group.IdxX];
                float other = shared[Group.IdxX + half];
                shared[Group.IdxX] = call.TakesLargest == 1 ? Lane1.Max(own, other).Value : own + other;
            }

            Group.Barrier();
        }

        if (Group.IdxX == 0)
        {
            call.Partials[Grid.IdxX] = shared[0];
        }
    }
}
