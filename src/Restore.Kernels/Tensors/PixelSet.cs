namespace Restore.Kernels.Tensors;

/// <summary>Some pixels of a frame at a grid's origin, on the host. It takes a bit for each pixel, and nothing while it is empty.</summary>
internal sealed class PixelSet(Shape frame)
{
    public const int WordShift = 5, WordBits = 1 << WordShift;

    private int[]? words;

    public Shape Frame => frame;

    public bool IsEmpty => words is null;

    /// <summary>The lowest bit of the first is the first pixel.</summary>
    public ReadOnlySpan<int> Words => words;

    /// <param name="index">Counted in the order z, y, x.</param>
    [MethodImpl(Inline)]
    public void Add(int index)
    {
        words ??= new int[(frame.Count + WordBits - 1) / WordBits];
        words[index >> WordShift] |= 1 << (index & (WordBits - 1));
    }
}
