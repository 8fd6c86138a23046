using Restore.Formats.Storage;

namespace Restore.Formats.Zarr;

/// <summary>A chunk of an output: a box of one slice, cut off at the image's edge.</summary>
internal readonly record struct ChunkPlace(int Level, int Time, int Channel, Region Box);

/// <summary>Gathers chunks from their parts in a scratch file, so that no order of writing costs memory. Room is used again.</summary>
internal sealed class PartialChunks(AtomicFile scratch, int slotBytes, int sampleSize)
{
    private readonly Dictionary<ChunkPlace, Slot> slots = [];
    private readonly Stack<long> freeOffsets = [];

    public bool IsEmpty => slots.Count == 0;

    /// <summary>Adds a part. If it is the last, fills <paramref name="whole"/> with the chunk and returns true.</summary>
    public bool Add(ChunkPlace chunk, Region part, Span<byte> samples, Span<byte> whole)
    {
        Region box = chunk.Box;
        if (part == box)
        {
            samples.CopyTo(whole);
            return true;
        }

        if (!slots.Remove(chunk, out Slot slot))
        {
            slot = new(freeOffsets.TryPop(out long offset) ? offset : (long)slots.Count * slotBytes, box.Size.Count);
        }

        var plane = new RawArray(slot.Offset, new("YX", [box.Size.Height, box.Size.Width]), sampleSize, bigEndian: !BitConverter.IsLittleEndian);
        plane.Write(scratch, 0, 0, new Region(0, part.Y - box.Y, part.X - box.X, part.Size), samples);
        long missing = slot.Missing - part.Size.Count;
        if (missing > 0)
        {
            slots.Add(chunk, slot with { Missing = missing });
            return false;
        }

        scratch.Read(slot.Offset, whole);
        freeOffsets.Push(slot.Offset);
        return true;
    }

    private readonly record struct Slot(long Offset, long Missing);
}
