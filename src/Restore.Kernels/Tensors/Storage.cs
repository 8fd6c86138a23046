namespace Restore.Kernels.Tensors;

/// <summary>A block of a device's memory, zero at first. Its methods work on a tensor's first component, and outside sweeps.</summary>
internal abstract class Storage : IDisposable
{
    /// <summary>Copies a region to the host.</summary>
    public abstract void Read(Tensor tensor, Region region, Span<float> values);

    /// <summary>Overwrites a region. What passes the grid's far edges wraps round.</summary>
    public abstract void Write(Tensor tensor, Region region, ReadOnlySpan<float> values);

    public virtual void Fill(Tensor tensor, Region region, float value) => throw HoldsNoPixels();

    public virtual void Fill(Tensor tensor, PixelSet pixels, float value) => throw HoldsNoPixels();

    /// <summary>Writes the frame of a source of the same shape, which may be the tensor itself, and a margin of its edges.</summary>
    public virtual void Extend(Tensor tensor, Tensor source, Extension extension) => throw HoldsNoPixels();

    public abstract void Dispose();

    private static InvalidOperationException HoldsNoPixels() => new("This tensor exists only for kernels.");
}
