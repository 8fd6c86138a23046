namespace Restore.Kernels.Tensors;

/// <summary>Marks a tensor that exists only in a core's cache or a group's shared memory, while a sweep passes over it.</summary>
/// <param name="slot">0 for the rows that flow through the sweep, 1 for the spare.</param>
internal sealed class SweepStorage(int slot) : Storage
{
    public int Slot => slot;

    public override void Read(Tensor tensor, Region region, Span<float> values) => throw Outside();

    public override void Write(Tensor tensor, Region region, ReadOnlySpan<float> values) => throw Outside();

    public override void Dispose()
    {
    }

    public static InvalidOperationException Outside() => new("The rows of a sweep exist only for its kernels.");
}
