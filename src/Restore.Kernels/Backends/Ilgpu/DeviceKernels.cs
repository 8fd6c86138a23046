using ILGPU;
using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>The arguments of a pointwise kernel or a reduction, for <paramref name="Count"/> threads.</summary>
internal readonly record struct KernelArguments<TKernel>(int Count, DeviceOperands Operands, ArrayView<float> Partials, TKernel Kernel) where TKernel : unmanaged;

internal readonly record struct GatherArguments<TGather>(ArrayView<float> Target, Shape Shape, int Pitch, DeviceSource Source, TGather Gather) where TGather : unmanaged;

/// <summary>
/// The entry points that pointwise kernels, stencils, reductions and gathers are compiled into. Threads find their own
/// index: ILGPU would take one that is passed in for the same in every thread, and mark branches on it as uniform.
/// </summary>
internal static class DeviceKernels
{
    /// <summary>The most threads in a group.</summary>
    public const int GroupLimit = 256;

    public static void Map<TKernel>(KernelArguments<TKernel> call) where TKernel : unmanaged, IKernel
    {
        var at = new DeviceSite(call.Operands, Grid.GlobalIndex.X);
        if ((Grid.GlobalIndex.X < call.Count) & at.IsPixel)
        {
            call.Kernel.Apply<Lane1, DeviceSite>(at);
        }
    }

    /// <summary>Leaves one partial result for each group. The order is fixed, and needs neither atomics nor float64.</summary>
    public static void Reduce<TReduction>(KernelArguments<TReduction> call) where TReduction : unmanaged, IReduction
    {
        var shared = SharedMemory.Allocate<float>(GroupLimit);
        float total = TReduction.TakesLargest ? -Huge : 0;
        for (int thread = Grid.GlobalIndex.X; thread < call.Count; thread += Grid.DimX * Group.DimX)
        {
            var at = new DeviceSite(call.Operands, thread);
            if (at.IsPixel)
            {
                total = Join<TReduction>(total, call.Kernel.Term<Lane1, DeviceSite>(at).Value);
            }
        }

        shared[Group.IdxX] = total;
        Group.Barrier();
        for (int half = Group.DimX / 2; half > 0; half /= 2)
        {
            if (Group.IdxX < half)
            {
                shared[Group.IdxX] = Join<TReduction>(shared[Group.IdxX], shared[Group.IdxX + half]);
            }

            Group.Barrier();
        }

        if (Group.IdxX == 0)
        {
            call.Partials[Grid.IdxX] = shared[0];
        }
    }

    public static void Gather<TGather>(GatherArguments<TGather> call) where TGather : unmanaged, IGather
    {
        int thread = Grid.GlobalIndex.X, row = thread / call.Pitch, x = thread - row * call.Pitch;
        if ((row < call.Shape.Rows) & (x < call.Shape.Width))
        {
            call.Target[thread] = call.Gather.At(call.Source, row / call.Shape.Height, row % call.Shape.Height, x);
        }
    }

    private static float Join<TReduction>(float a, float b) where TReduction : IReduction =>
        TReduction.TakesLargest ? Lane1.Max(a, b).Value : a + b;
}
