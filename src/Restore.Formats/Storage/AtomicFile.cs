namespace Restore.Formats.Storage;

/// <summary>A file that takes its name only when it is whole. Disposing without <see cref="Commit"/> leaves nothing.</summary>
internal sealed class AtomicFile : IDisposable
{
    private const string Prefix = ".restore-", Suffix = ".part";

    private static readonly List<string> Unfinished = [];

    private readonly string temporary;
    private bool isFolder;

    public AtomicFile(string path)
    {
        Path = path;
        temporary = TemporaryFor(path);
        lock (Unfinished)
        {
            Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
            Unfinished.Add(temporary);
        }
    }

    public string Path { get; }

    /// <summary>Unbuffered. Leave it open for <see cref="Commit"/>.</summary>
    public FileStream Stream { get; }

    /// <summary>A new hidden name beside a path. Its first half tells whose it is.</summary>
    public static string TemporaryFor(string path) => $"{StemFor(path)}-{Random.Shared.NextInt64():x16}{Suffix}";

    /// <summary>Removes every unfinished file of this process, which is about to end.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            Unfinished.ForEach(Remove);
        }
    }

    /// <summary>Removes what killed runs left of these outputs. Those of other outputs may belong to runs on other machines.</summary>
    public static void RemoveLeftovers(IEnumerable<string> paths)
    {
        foreach (var inFolder in paths.Select(StemFor).GroupBy(System.IO.Path.GetDirectoryName).Where(group => Directory.Exists(group.Key)))
        {
            var stems = inFolder.ToHashSet();
            foreach (string leftover in Directory.GetFiles(inFolder.Key!, $"{Prefix}*{Suffix}").Where(name => stems.Contains(name[..name.LastIndexOf('-')])))
            {
                try
                {
                    using var unused = File.OpenHandle(leftover, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose);
                    DraftFolder.Remove(leftover);
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    // A living run holds it, or it is another user's.
                }
            }
        }
    }

    public static void WriteAllBytes(string path, ReadOnlySpan<byte> content)
    {
        using var file = new AtomicFile(path);
        file.Write(0, content);
        file.Commit();
    }

    /// <summary>Writes UTF-8.</summary>
    public static void WriteAllText(string path, string content) => WriteAllBytes(path, System.Text.Encoding.UTF8.GetBytes(content));

    /// <summary>The same for a text that is made a piece at a time.</summary>
    public static void WriteAllText(string path, IEnumerable<string> pieces)
    {
        using var file = new AtomicFile(path);
        long offset = 0;
        foreach (byte[] bytes in pieces.Select(System.Text.Encoding.UTF8.GetBytes))
        {
            file.Write(offset, bytes);
            offset += bytes.Length;
        }

        file.Commit();
    }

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

    /// <summary>Writes a file of an output that is a folder. What <see cref="Write"/> is given is then only scratch.</summary>
    public void WriteInFolder(string name, ReadOnlySpan<byte> content)
    {
        string draft = DraftFolder.Of(temporary), file = System.IO.Path.Combine(draft, name);
        try
        {
            // A draft that was abandoned or removed must not be begun again, with its first files missing.
            lock (Unfinished)
            {
                if (!(isFolder ? Directory.Exists(draft) : File.Exists(temporary)))
                {
                    throw new IOException("its unfinished copy was removed");
                }

                isFolder = true;
                Directory.CreateDirectory(System.IO.Path.GetDirectoryName(file)!);
                File.WriteAllBytes(file, content);
            }
        }
        catch (IOException error)
        {
            throw new IOException($"{Path} could not be written: {error.Message.Replace($" : '{file}'", "")}", error);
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
        if (isFolder)
        {
            lock (Unfinished)
            {
                DraftFolder.Commit(temporary, Path);
                DraftFolder.Remove(temporary);
            }

            return;
        }

        // A network disk may report that it is full only now. That is worth the wait when an older output is at stake.
        Stream.Flush(flushToDisk: File.Exists(Path));
        Stream.Dispose();
        File.Move(temporary, Path, overwrite: true);
    }

    public void Dispose()
    {
        Stream.Dispose();
        lock (Unfinished)
        {
            Unfinished.Remove(temporary);
            Remove(temporary);
        }
    }

    private static void Remove(string name)
    {
        DraftFolder.Remove(name);
        if (File.Exists(name))
        {
            File.Delete(name);
        }
    }

    private static string StemFor(string path) => System.IO.Path.Combine(
        System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!, $"{Prefix}{Fnv.Of(System.IO.Path.GetFileName(path)):x16}");
}
