namespace Restore.Formats.Zarr;

/// <summary>A box of an array that is stored in one piece: a chunk, or a shard.</summary>
/// <param name="Lengths">Its length on each of the array's axes.</param>
/// <param name="Order">The array's axes as they lie in it, slowest first.</param>
internal sealed record StoredBox(long[] Lengths, int[] Order)
{
    /// <summary>The elements from one index to the next, on each of the array's axes.</summary>
    public long[] Strides()
    {
        long[] strides = new long[Lengths.Length];
        long stride = 1;
        foreach (int axis in Enumerable.Reverse(Order))
        {
            strides[axis] = stride;
            stride *= Lengths[axis];
        }

        return strides;
    }

    /// <summary>Its size if that is within a limit.</summary>
    public int Bytes(int elementSize, int limit, string name)
    {
        double bytes = Lengths.Aggregate((double)elementSize, (product, length) => product * length);
        return bytes <= limit
            ? (int)bytes
            : throw new NotSupportedException($"each {name} takes {bytes:G4} bytes, over the limit of {limit}. Save it in smaller chunks");
    }
}
