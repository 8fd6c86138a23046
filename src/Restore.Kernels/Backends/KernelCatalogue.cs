using System.Reflection;
using Restore.Kernels.Backends.Ilgpu;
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

    /// <summary>Every method that a device can be asked to compile.</summary>
    public static IEnumerable<MethodInfo> EntryPoints() => Kernels
        .Select(kernel => typeof(DeviceKernels).GetMethod(RoleOf(kernel))!.MakeGenericMethod(kernel))
        .Concat(typeof(IKernel).Assembly.GetTypes()
            .Where(type => type.IsDefined(typeof(EntryPointsAttribute)))
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static)));

    /// <summary>The name of the entry point in <see cref="DeviceKernels"/> that runs a kernel.</summary>
    public static string RoleOf(Type kernel)
    {
        if (kernel.IsAssignableTo(typeof(IKernel)))
        {
            return nameof(DeviceKernels.Map);
        }

        return kernel.IsAssignableTo(typeof(IReduction)) ? nameof(DeviceKernels.Reduce) : nameof(DeviceKernels.Gather);
    }

    public static string NameOf(Type kernel) =>
        kernel.IsGenericType ? $"{kernel.Name.Split('`')[0]}<{kernel.GenericTypeArguments[0].Name}>" : kernel.Name;

    private static IEnumerable<Type> Implementing(Type contract) => Structs.Where(type => type.IsAssignableTo(contract)).SelectMany(Close);

    private static IEnumerable<Type> Close(Type type) => !type.IsGenericTypeDefinition
        ? [type]
        : Implementing(type.GetGenericArguments().Single().GetGenericParameterConstraints().Single(constraint => constraint.IsInterface))
            .Select(argument => type.MakeGenericType(argument));
}
