using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using PureHDF;
using Restore.Formats.Storage;

namespace Restore.Formats.Imaris;

/// <summary>The file as PureHDF sees it. PureHDF trusts every size and address, so loops and false sizes are stopped here.</summary>
internal sealed class Hdf5Stream(InputFile file) : ReadOnlyStream, IDatasetStream
{
    private const int WindowBytes = 4096;

    // One look-up reads a few nodes of a few trees, and perhaps a heap of names many times over.
    private const long LeastReads = 100_000, MostReads = 10_000_000;
    private const int BytesPerRead = 128;

    private readonly byte[] window = new byte[WindowBytes];
    private long windowStart;
    private int windowLength;
    private long readsLeft;

    public override bool CanSeek => true;

    public override long Length => file.Length;

    public override long Position { get; set; }

    public void BeginLookUp() => readsLeft = Math.Min(LeastReads + file.Length / BytesPerRead, MostReads);

    /// <summary>Called before PureHDF allocates a piece of metadata.</summary>
    public void CheckPiece(int count)
    {
        if (count is < 0 or > Limits.MetadataBytes || count > file.Length - Position)
        {
            throw new InvalidDataException("a size in its HDF5 structure is more than the file can hold");
        }
    }

    public void ReadDataset(Span<byte> buffer)
    {
        file.Read(Position, buffer);
        Position += buffer.Length;
    }

    public override int Read(Span<byte> buffer)
    {
        readsLeft -= 1 + buffer.Length / BytesPerRead;
        if (readsLeft < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InvalidDataException("its HDF5 structure runs in a circle");
        }

        if (buffer.Length > WindowBytes)
        {
            ReadDataset(buffer);
            return buffer.Length;
        }

        file.CheckHolds(Position, buffer.Length);
        if (Position < windowStart || Position + buffer.Length > windowStart + windowLength)
        {
            windowStart = Position;
            windowLength = (int)Math.Min(WindowBytes, file.Length - Position);
            file.Read(windowStart, window.AsSpan(0, windowLength));
        }

        window.AsSpan((int)(Position - windowStart), buffer.Length).CopyTo(buffer);
        Position += buffer.Length;
        if (buffer.SequenceEqual("TREE"u8))
        {
            CheckChunkKeys();
        }
        else if (buffer.SequenceEqual("SNOD"u8))
        {
            CheckSymbols();
        }

        return buffer.Length;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    /// <summary>A leaf of the chunks' tree gives their sizes, and the filters that each has skipped.</summary>
    private void CheckChunkKeys()
    {
        const int HeadBytes = 20, EntryBytes = 48, OfChunks = 1, Leaf = 0;
        if (file.Read(Position, 4) is not [OfChunks, Leaf, var low, var high])
        {
            return;
        }

        byte[] entries = file.Read(Position + HeadBytes, (high << 8 | low) * EntryBytes);
        for (int at = 0; at < entries.Length; at += EntryBytes)
        {
            if (BinaryPrimitives.ReadUInt32LittleEndian(entries.AsSpan(at)) > Math.Min(file.Length, Limits.BlockBytes))
            {
                throw new InvalidDataException("a chunk is larger than the file");
            }

            // PureHDF would skip the wrong filter.
            if (BinaryPrimitives.ReadUInt32LittleEndian(entries.AsSpan(at + sizeof(uint))) != 0)
            {
                throw new NotSupportedException("some of its chunks skip a filter. Save it again in Imaris");
            }
        }
    }

    /// <summary>A group of the old kind lists its members in such nodes.</summary>
    private void CheckSymbols()
    {
        const int HeadBytes = 4, EntryBytes = 40, KindOffset = 16, SoftLink = 2;
        int count = BinaryPrimitives.ReadUInt16LittleEndian(file.Read(Position + 2, 2));
        byte[] entries = file.Read(Position + HeadBytes, count * EntryBytes);
        for (int at = 0; at < entries.Length; at += EntryBytes)
        {
            if (entries[at + KindOffset] == SoftLink)
            {
                throw Hdf5File.LinkRefusal();
            }
        }
    }
}
