namespace Restore.App;

/// <summary>A file that takes its name only when it is whole. Disposing without <see cref="Commit"/> leaves nothing.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string temporary;

    public AtomicFile(string path)
    {
        Path = path;
        string folder = System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;
        temporary = System.IO.Path.Combine(folder, $".restore-{Random.Shared.NextInt64():x16}.part");
        Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
    }

    public string Path { get; }

    /// <summary>Unbuffered. Leave it open for <see cref="Commit"/>.</summary>
    public FileStream Stream { get; }

    public static void WriteAllBytes(string path, ReadOnlySpan<byte> content)
    {
        using var file = new AtomicFile(path);
        file.Write(0, content);
        file.Commit();
    }

    /// <summary>Writes UTF-8.</summary>
    public static void WriteAllText(string path, string content) => WriteAllBytes(path, System.Text.Encoding.UTF8.GetBytes(content));

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(Stream.SafeFileHandle, bytes, offset);
        }
        catch (IOException error)
        {
            throw new IOException($"{Path} could not be written: {error.Message.Replace($" : '{temporary}'", "")}", error);
        }
        catch (ArgumentOutOfRangeException error) when (offset >= 0)
        {
            throw new IOException($"{Path} could not be written: it is larger than this disk allows a file to be", error);
        }
    }

    /// <summary>Reads back what was written; what was not reads as zeros.</summary>
    public void Read(long offset, Span<byte> bytes)
    {
        for (int read; !bytes.IsEmpty && (read = RandomAccess.Read(Stream.SafeFileHandle, bytes, offset)) > 0; offset += read)
        {
            bytes = bytes[read..];
        }

        bytes.Clear();
    }

    public void Commit()
    {
        // A network disk may report that it is full only now. That is worth the wait when an older output is at stake.
        Stream.Flush(flushToDisk: File.Exists(Path));
        Stream.Dispose();
        File.Move(temporary, Path, overwrite: true);
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }
}
