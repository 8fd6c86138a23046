using System.Reflection;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Backends.Ilgpu.Fourier;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends;

/// <summary>Finds every kernel of this assembly with every type argument that it can take, so that none escapes a check.</summary>
internal static class KernelCatalogue
{
    private static readonly Type[] Structs =
        [.. typeof(IKernel).Assembly.GetTypes().Where(type => type.IsValueType).OrderBy(type => type.Name, StringComparer.Ordinal)];

    /// <summary>The closed types that are an <see cref="IKernel"/>, an <see cref="IReduction"/> or an <see cref="IGather"/>.</summary>
    public static IReadOnlyList<Type> Kernels { get; } =
        [.. Implementing(typeof(IKernel)), .. Implementing(typeof(IReduction)), .. Implementing(typeof(IGather))];

    /// <summary>Every method that a device compiles: each kernel on tensors, and sweeps that use every kind of operand.</summary>
    public static IEnumerable<MethodInfo> EntryPoints()
    {
        Type[] tiles = [typeof(SmallTile), typeof(LargeTile)];
        Type intoRows = WorkTypes.Of(typeof(Combine), [typeof(FlowOperand<>), typeof(TensorOperand<>), typeof(NumberOperand<>)]);
        Type outOfRows = WorkTypes.Of(typeof(Combine), [typeof(TensorOperand<>), typeof(FlowOperand<>)]);
        Type sweep = typeof(Then<,>).MakeGenericType(intoRows, outOfRows);
        IEnumerable<Type> marked = typeof(IKernel).Assembly.GetTypes().Where(type => type.IsDefined(typeof(EntryPointsAttribute)));
        return
        [
            .. Kernels.Select(EntryPointOf),
            .. marked.SelectMany(MethodsOf),
            .. tiles.SelectMany(tile => MethodsOf(typeof(LineKernels)).Select(method => method.MakeGenericMethod(tile))),
            .. tiles.SelectMany(tile => MethodsOf(typeof(SweepKernels)).Select(method => method.MakeGenericMethod(sweep, tile))),
        ];
    }

    /// <summary>Map, Reduce or Gather.</summary>
    public static string RoleOf(Type kernel)
    {
        if (kernel.IsAssignableTo(typeof(IKernel)))
        {
            return nameof(DeviceLauncher.Map);
        }

        return kernel.IsAssignableTo(typeof(IReduction)) ? nameof(DeviceLauncher.Reduce) : nameof(DeviceLauncher.Gather);
    }

    public static string NameOf(Type kernel) =>
        kernel.IsGenericType ? $"{kernel.Name.Split('`')[0]}<{kernel.GenericTypeArguments[0].Name}>" : kernel.Name;

    private static MethodInfo EntryPointOf(Type kernel)
    {
        string name = kernel.IsAssignableTo(typeof(IReduction)) ? nameof(DeviceKernels.Reduce) : nameof(DeviceKernels.Map);
        Type work = WorkTypes.Of(kernel, Enumerable.Repeat(typeof(TensorOperand<>), Operand.Limit));
        return typeof(DeviceKernels).GetMethod(name)!.MakeGenericMethod(work);
    }

    private static MethodInfo[] MethodsOf(Type type) => type.GetMethods(BindingFlags.Public | BindingFlags.Static);

    private static IEnumerable<Type> Implementing(Type contract) => Structs.Where(type => type.IsAssignableTo(contract)).SelectMany(Close);

    private static IEnumerable<Type> Close(Type type) => !type.IsGenericTypeDefinition
        ? [type]
        : Implementing(type.GetGenericArguments().Single().GetGenericParameterConstraints().Single(constraint => constraint.IsInterface))
            .Select(argument => type.MakeGenericType(argument));
}
