namespace Restore.Kernels.Tensors;

/// <summary>A block of a device's memory, zero at first.</summary>
internal abstract class Storage : IDisposable
{
    /// <summary>Copies a region of a tensor's first component to the host.</summary>
    public abstract void Read(Tensor tensor, Region region, Span<float> values);

    /// <summary>Overwrites a region of a tensor's first component.</summary>
    public abstract void Write(Tensor tensor, Region region, ReadOnlySpan<float> values);

    public abstract void Dispose();
}
