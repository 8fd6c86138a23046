namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>Marks a class whose public static methods a device compiles, so that <see cref="KernelCatalogue"/> finds them.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class EntryPointsAttribute : Attribute;
