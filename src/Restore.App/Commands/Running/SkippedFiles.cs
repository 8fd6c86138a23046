using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Running;

/// <summary>Names the files that a folder holds and a batch leaves out. Any may be an image, so only known side files go unsaid.</summary>
internal static class SkippedFiles
{
    private const int MostNamed = 10;

    private static readonly HashSet<string> SideExtensions = new(
        [
            ".txt", ".md", ".log", ".csv", ".tsv", ".json", ".xml", ".yaml", ".yml", ".toml", ".ini", ".cfg", ".html", ".htm",
            ".pdf", ".doc", ".docx", ".xls", ".xlsx", ".ppt", ".pptx", ".py", ".ipynb", ".sh", ".m", ".r", ".ijm", ".roi", ".reg",
            ".ome", ".xmp", ".tfw", ".jgw", ".pgw", ".wld", ".prj", ".ovr", ".wcs", ".db", ".md5", ".sha256", ".lifext",
        ],
        StringComparer.OrdinalIgnoreCase);

    private static readonly string[] SideNames = ["README", "LICENSE", "LICENCE", "Makefile"];

    /// <param name="named">The command's arguments.</param>
    /// <param name="auxiliaries">PSFs and the like, which are not inputs though they lie among them.</param>
    public static IEnumerable<string> Warnings(string[] named, IEnumerable<string> auxiliaries)
    {
        var known = named.Concat(auxiliaries).Where(File.Exists).Select(Path.GetFullPath).ToHashSet();
        bool IsLeftOut(string path) => !ImageNames.LooksLikeImage(path) && !IsSideFile(path) && !known.Contains(Path.GetFullPath(path));
        return named.SelectMany(Folders).Distinct()
            .SelectMany(folder => Directory.EnumerateFiles(folder, "*", new EnumerationOptions()))
            .Where(IsLeftOut)
            .Order(StringComparer.Ordinal)
            .GroupBy(path => Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
            .Select(kind => Warning([.. kind]));
    }

    private static string[] Folders(string name)
    {
        try
        {
            return [.. Wildcards.Matches(name).Where(ImageNames.IsPlainFolder)];
        }
        catch (UnauthorizedAccessException)
        {
            // Listing the inputs will report this.
            return [];
        }
    }

    private static bool IsSideFile(string path) =>
        Path.GetFileName(path).StartsWith('.') || SideExtensions.Contains(Path.GetExtension(path)) || SideNames.Contains(Path.GetFileName(path));

    private static string Warning(string[] paths)
    {
        string names = string.Join(", ", paths.Take(MostNamed)) + (paths.Length > MostNamed ? $" and {paths.Length - MostNamed} more" : "");
        return $"skipped {names}: no format that Restore reads has such a name. Export images as TIFF, or name a file to have its content tried.";
    }
}
