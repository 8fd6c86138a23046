using ILGPU;

namespace Restore.Kernels;

/// <summary>The entry points that pointwise kernels, stencils, reductions and gathers are compiled into.</summary>
internal static class DeviceKernels
{
    /// <summary>The most threads in a group.</summary>
    public const int GroupLimit = 256;

    public static void Map<TKernel>(Index1D thread, Parameters<TKernel> kernel, DeviceOperands operands) where TKernel : unmanaged, IKernel
    {
        var at = new DeviceSite(operands, thread);
        if (at.IsPixel)
        {
            kernel.Value.Apply<Lane1, DeviceSite>(at);
        }
    }

    /// <summary>Leaves one partial result for each group. The order is fixed, and needs neither atomics nor float64.</summary>
    public static void Reduce<TReduction>(Parameters<TReduction> reduction, DeviceOperands operands, int count, ArrayView<float> partials)
        where TReduction : unmanaged, IReduction
    {
        var shared = SharedMemory.Allocate<float>(GroupLimit);
        float total = TReduction.TakesLargest ? -Huge : 0;
        for (int thread = Grid.GlobalIndex.X; thread < count; thread += Grid.DimX * Group.DimX)
        {
            var at = new DeviceSite(operands, thread);
            if (at.IsPixel)
            {
                total = Join<TReduction>(total, reduction.Value.Term<Lane1, DeviceSite>(at).Value);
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
            partials[Grid.IdxX] = shared[0];
        }
    }

    public static void Gather<TGather>(Index1D thread, Parameters<TGather> gather, DeviceSource source, ArrayView<float> target, Shape shape, int pitch)
        where TGather : unmanaged, IGather
    {
        int row = thread / pitch, x = thread - row * pitch;
        if (x < shape.Width)
        {
            target[thread] = gather.Value.At(source, row / shape.Height, row % shape.Height, x);
        }
    }

    private static float Join<TReduction>(float a, float b) where TReduction : IReduction =>
        TReduction.TakesLargest ? Lane1.Max(a, b).Value : a + b;
}

/// <summary>Carries a kernel's numbers to the device. The padding is there because a kernel may have none, and C has no empty struct.</summary>
internal readonly struct Parameters<TValue>(TValue value) where TValue : unmanaged
{
    public readonly int Padding = 0;
    public readonly TValue Value = value;
}
