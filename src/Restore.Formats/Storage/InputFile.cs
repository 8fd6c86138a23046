using System.IO.Compression;
using Microsoft.Win32.SafeHandles;

namespace Restore.Formats.Storage;

/// <summary>A file read at offsets, each checked against its length. A gzip file appears unpacked.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly SafeFileHandle handle;

    private InputFile(string path, SafeFileHandle handle)
    {
        Path = path;
        this.handle = handle;
        Length = RandomAccess.GetLength(handle);
    }

    private InputFile(string folder)
    {
        Path = folder;
        handle = new SafeFileHandle();
    }

    public string Path { get; }

    public long Length { get; }

    /// <summary>Stands for an image that is made of several files. It has a name and no bytes.</summary>
    public static InputFile OfFolder(string path) => new(path);

    /// <summary>Opens a part of such an image, and leaves gzip packed.</summary>
    public static InputFile OpenAsStored(string path) =>
        new(path, File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete));

    public static InputFile Open(string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
        {
            throw new FileNotFoundException();
        }

        // Asked first, because opening a pipe would wait for a writer.
        if (FileIdentity.Target(path) is { Exists: true, Length: 0 })
        {
            throw new NotSupportedException("it is empty. Copy or export it again");
        }

        InputFile file = OpenAsStored(path);
        if (file.Read(0, Math.Min(2, file.Length)) is not [0x1F, 0x8B])
        {
            return file;
        }

        using (file)
        {
            return file.Unpack();
        }
    }

    /// <summary>What <paramref name="write"/> unpacks into a <see cref="ScratchFile"/>, under the name of the file that it came from.</summary>
    public static InputFile OfScratch(string path, Action<SafeFileHandle> write)
    {
        SafeFileHandle scratch = ScratchFile.Create();
        try
        {
            write(scratch);
            return new InputFile(path, scratch);
        }
        catch
        {
            scratch.Dispose();
            throw;
        }
    }

    public void CheckHolds(long offset, long count)
    {
        if (offset < 0 || count < 0 || count > Length - offset)
        {
            throw new EndOfStreamException();
        }
    }

    /// <summary>Reads a piece of metadata, whose size a header gave.</summary>
    public byte[] Read(long offset, long count)
    {
        CheckHolds(offset, count);
        byte[] bytes = count <= Limits.MetadataBytes
            ? new byte[count]
            : throw new NotSupportedException($"it has {count} bytes of metadata in one piece, over the limit of {Limits.MetadataBytes}. Export it without them");
        Read(offset, bytes);
        return bytes;
    }

    public void Read(long offset, Span<byte> destination)
    {
        CheckHolds(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            int read = RandomAccess.Read(handle, destination, offset);
            destination = read > 0 ? destination[read..] : throw new EndOfStreamException();
            offset += read;
        }
    }

    public Stream Slice(long offset, long count)
    {
        CheckHolds(offset, count);
        return new FileSlice(this, offset, count);
    }

    public void Dispose() => handle.Dispose();

    // gzip cannot seek, so regions are read from a copy that the system deletes on closing.
    private InputFile Unpack()
    {
        using var packed = new GZipStream(Slice(0, Length), CompressionMode.Decompress);
        byte[] buffer = new byte[1 << 18];
        int count = packed.ReadAtLeast(buffer, FileFormat.LongestSignature, throwOnEndOfStream: false);
        if (FormatTable.Of(buffer[..Math.Min(count, FileFormat.LongestSignature)]) is null)
        {
            throw count == 0 ? new EndOfStreamException() : new NotSupportedException("it is a gzip file with no image that we read inside. Unpack it");
        }

        return OfScratch(Path, copy =>
        {
            for (long offset = 0; count > 0; offset += count, count = packed.Read(buffer))
            {
                RandomAccess.Write(copy, buffer.AsSpan(0, count), offset);
            }
        });
    }
}
