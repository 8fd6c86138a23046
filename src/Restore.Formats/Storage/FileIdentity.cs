namespace Restore.Formats.Storage;

/// <summary>Tells whether two names lead to one file.</summary>
internal static class FileIdentity
{
    private const int MostLinks = 40;

    /// <summary>The file at the end of any symbolic links.</summary>
    public static FileInfo Target(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file : new FileInfo(RealPath(path));
    }

    /// <summary>Equal for two names of one file, and seldom otherwise.</summary>
    public static string? Stamp(string path) => Target(path) is { Exists: true } file ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : null;

    /// <summary>Compares two files that exist.</summary>
    public static bool AreSame(string first, string second) => RealPath(first) == RealPath(second) || ShareLocks(first, second);

    /// <summary>Whether a path is a folder or lies in it. Both come from <see cref="RealPath(string)"/>.</summary>
    public static bool Holds(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var way && !Path.IsPathRooted(way) && way.Split(Path.DirectorySeparatorChar)[0] != "..";

    /// <summary>The full path, with every symbolic link in it followed.</summary>
    public static string RealPath(string path)
    {
        // One count for the whole path, or links that name themselves twice would take for ever.
        int linksLeft = MostLinks;
        return RealPath(path, ref linksLeft);
    }

    private static string RealPath(string path, ref int linksLeft)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = RealPath(parent, ref linksLeft);
        string name = Path.Combine(folder, Path.GetFileName(path));
        if (linksLeft == 0 || new FileInfo(name).LinkTarget is not { } target)
        {
            return name;
        }

        linksLeft--;
        return RealPath(Path.Combine(folder, target), ref linksLeft);
    }

    // .NET shows no inode, but a lock taken through one name blocks the others: hard links, other spellings, other mounts.
    private static bool ShareLocks(string first, string second)
    {
        try
        {
            using var shared = File.OpenHandle(first, FileMode.Open, FileAccess.Read, FileShare.Read);
            using var exclusive = File.OpenHandle(second, FileMode.Open, FileAccess.Read, FileShare.None);
            return false;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }
}
