namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>
/// Ends a struct that is nested in others. ILGPU takes two structs with the same sequence of primitive fields for one type,
/// even where they nest differently, and then fails to compile. No kernel has a field of 64 bits, so this tells them apart.
/// </summary>
internal readonly record struct EndMark(long Unused);
