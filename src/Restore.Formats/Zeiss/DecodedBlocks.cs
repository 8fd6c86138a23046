namespace Restore.Formats.Zeiss;

/// <summary>The blocks that were decompressed last, since the next region often lies in them too.</summary>
internal sealed class DecodedBlocks
{
    private const int MostBytes = 32 << 20, MostBlocks = 256;

    // The one used last comes last.
    private readonly List<(long Position, byte[] Bytes)> kept = [];
    private long keptBytes;

    /// <summary>The bytes of a block, which hold until the next call.</summary>
    /// <param name="position">Where the block lies in the file.</param>
    /// <param name="length">Its length when decompressed.</param>
    /// <param name="decode">Fills an array of that length.</param>
    public byte[] Get(long position, int length, Action<byte[]> decode)
    {
        int index = kept.FindLastIndex(block => block.Position == position && block.Bytes.Length == length);
        byte[] bytes = index >= 0 ? Take(index) : MakeRoom(length);
        if (index < 0)
        {
            decode(bytes);
        }

        kept.Add((position, bytes));
        keptBytes += length;
        return bytes;
    }

    private byte[] MakeRoom(int length)
    {
        byte[] spare = [];
        while (kept.Count > 0 && (keptBytes + length > MostBytes || kept.Count >= MostBlocks))
        {
            spare = Take(0);
        }

        return spare.Length == length ? spare : new byte[length];
    }

    private byte[] Take(int index)
    {
        byte[] bytes = kept[index].Bytes;
        kept.RemoveAt(index);
        keptBytes -= bytes.Length;
        return bytes;
    }
}
