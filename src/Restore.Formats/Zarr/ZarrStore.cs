using System.Text;
using Restore.Formats.Storage;

namespace Restore.Formats.Zarr;

/// <summary>The files of a store, by keys such as 0/.zarray. No key and no link leads out of its folder.</summary>
internal sealed class ZarrStore(string folder)
{
    public const string Node = "zarr.json", Group = ".zgroup", Array = ".zarray", Attributes = ".zattrs";

    private const int SampledChunks = 256, DeepestSample = 16;

    private readonly string root = FileIdentity.RealPath(folder);

    public static bool Exists(string path) =>
        Directory.Exists(path) && new[] { Node, Group, Array, Attributes }.Any(name => File.Exists(Path.Combine(path, name)));

    public static string Join(string parent, string name) => parent.Length == 0 ? name : $"{parent}/{name}";

    /// <summary>The key of a path that metadata gives.</summary>
    public static string Below(string parent, string? path)
    {
        if (string.IsNullOrEmpty(path))
        {
            throw new InvalidDataException("its metadata lacks the path of an image");
        }

        string[] parts = [.. path.Split('/').Where(part => part is not ("" or "."))];
        bool leaves = Path.IsPathRooted(path) || parts.Contains("..") || path.AsSpan().ContainsAny('\\', '\0');
        return leaves
            ? throw new NotSupportedException($"its metadata names {path}, and a store may name nothing outside its own folder. Export it again")
            : parts.Aggregate(parent, Join);
    }

    /// <summary>Null if there is no such file.</summary>
    public InputFile? Open(string key)
    {
        try
        {
            string path = Resolve(key);

            // Asked first, because opening a pipe would wait for a writer.
            return new FileInfo(path) is { Exists: true, Length: 0 }
                ? throw new InvalidDataException($"its file {key} is empty")
                : InputFile.OpenAsStored(path);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            bool isLink = new FileInfo(Path.Combine(root, key)).LinkTarget is not null;
            return isLink ? throw new InvalidDataException($"its file {key} is a link to nothing") : null;
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException and not PathTooLongException)
        {
            throw new NotSupportedException($"its file {key} does not open. Check that it is a file, and its permissions", error);
        }
    }

    public string? ReadText(string key)
    {
        using InputFile? file = Open(key);
        return file is null ? null : Encoding.UTF8.GetString(file.Read(0, file.Length)).TrimStart('\uFEFF');
    }

    public Json ReadJson(string key) => ReadText(key) is { } text ? Json.Parse(text, key) : default;

    /// <summary>The files and folders in a folder, with numbers in their order. Hidden ones and zarr.json are left out.</summary>
    public FileSystemInfo[] Entries(string key) =>
    [
        .. new DirectoryInfo(Resolve(key)).EnumerateFileSystemInfos()
            .Where(entry => !entry.Name.StartsWith('.') && entry.Name != Node)
            .OrderBy(entry => entry.Name.All(char.IsAsciiDigit) ? entry.Name.Length : int.MaxValue)
            .ThenBy(entry => entry.Name, StringComparer.Ordinal),
    ];

    /// <summary>Metadata and evenly spread chunks, which tell this store from another: listing millions of chunks would take too long.</summary>
    public IEnumerable<string> SampleFiles() => SampleFiles("", SampledChunks, DeepestSample);

    private IEnumerable<string> SampleFiles(string key, int share, int depthLeft)
    {
        FileSystemInfo[] entries = Entries(key);
        int count = Math.Min(entries.Length, share);
        var spread = Enumerable.Range(0, count).Select(index => entries[(long)index * entries.Length / count].Name);
        foreach (string name in spread.Concat([Node, Array, Attributes]))
        {
            if (Inside(Join(key, name)) is not { } path)
            {
                continue;
            }

            if (new FileInfo(path) is { Exists: true, Length: > 0 })
            {
                yield return path;
            }
            else if (depthLeft > 0 && Directory.Exists(path))
            {
                foreach (string file in SampleFiles(Join(key, name), share / Math.Max(1, count), depthLeft - 1))
                {
                    yield return file;
                }
            }
        }
    }

    private string Resolve(string key) => Inside(key) ?? throw new NotSupportedException(
        $"its {key} is a link that leads outside its own folder. Copy the store with the files in place of the links (cp -rL)");

    private string? Inside(string key)
    {
        string named = Path.Combine(root, key), path = FileIdentity.RealPath(named);

        // A chain of links may be too long to have been followed to its end.
        bool isFollowed = path == named || FileIdentity.RealPath(path) == path;
        return isFollowed && FileIdentity.Holds(root, path) ? path : null;
    }
}
