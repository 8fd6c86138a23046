using System.IO.Enumeration;

namespace Restore.Formats.Storage;

/// <summary>Names with * and ?, which not every shell expands.</summary>
internal static class Wildcards
{
    // Their usual disks do not tell A.tif from a.tif.
    public static readonly bool IgnoresCase = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();

    public static bool IsPattern(string name) => name.AsSpan().ContainsAny('*', '?') && !Path.Exists(name);

    /// <summary>Wildcards may stand in any part of the path. They match no hidden names and no tile stores.</summary>
    public static IEnumerable<string> Matches(string pattern)
    {
        if (!IsPattern(pattern))
        {
            return Path.Exists(pattern) || pattern.Length == 0 ? [pattern] : [];
        }

        pattern = Path.TrimEndingDirectorySeparator(pattern);
        string leaf = Path.GetFileName(pattern);
        return Matches(Path.GetDirectoryName(pattern) ?? "")
            .Where(parent => parent.Length == 0 || Directory.Exists(parent))
            .SelectMany(parent => Directory.EnumerateFileSystemEntries(parent.Length == 0 ? "." : parent)
                .Select(path => Path.GetFileName(path))
                .Where(entry => !entry.StartsWith('.') && !entry.EndsWith(".tiles", StringComparison.Ordinal))
                .Where(entry => FileSystemName.MatchesSimpleExpression(leaf, entry, IgnoresCase))
                .Select(entry => Path.Combine(parent, entry)));
    }
}
