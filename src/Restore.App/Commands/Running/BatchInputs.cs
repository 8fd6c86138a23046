using Restore.Formats;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;

namespace Restore.App.Commands.Running;

/// <summary>Turns files, folders and wildcards into inputs, each with its output. The order is the same on every machine.</summary>
internal static class BatchInputs
{
    private static StringComparer Names => Wildcards.IgnoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    public static bool AreSeveral(string[] named, string? target)
    {
        bool namesSeveral = named.Length > 1 || ImageNames.IsPlainFolder(named[0]) || Wildcards.IsPattern(named[0]);
        return namesSeveral || (target is not null && Path.EndsInDirectorySeparator(target));
    }

    /// <param name="named">The command's arguments.</param>
    /// <param name="folder">Where the outputs go; null for beside their inputs.</param>
    /// <param name="auxiliaries">PSFs and the like, which are not inputs though they lie among them.</param>
    public static List<(string Input, string Output)> Pair(string[] named, string? folder, IEnumerable<string> auxiliaries)
    {
        CheckIsFolder(folder);
        if (named.Contains(""))
        {
            throw new InvalidInputException("One of the inputs has an empty name. Check the command.");
        }

        var skipped = auxiliaries.Select(ImageNames.AsFile).Select(Path.GetFullPath).ToHashSet(Names);
        string OutputOf(string input) => folder is null ? ImageNames.Beside(input) : ImageNames.InFolder(input, folder);
        var inputs = named.SelectMany(name => Expand(name, skipped)).DistinctBy(Path.GetFullPath, Names);
        List<(string Input, string Output)> pairs = [.. OmeMembers.OncePerSet(inputs).Select(input => (input, OutputOf(input)))];

        // A shell's wildcard also finds what an earlier run wrote.
        var outputs = pairs.Select(pair => Path.GetFullPath(pair.Output)).ToHashSet(Names);
        pairs.RemoveAll(pair => folder is null && outputs.Contains(Path.GetFullPath(pair.Input)));
        return pairs;
    }

    public static void CheckIsFolder(string? folder)
    {
        if (folder is not null && !ImageNames.IsPlainFolder(folder) && CannotBeFolder(folder))
        {
            throw new InvalidInputException(
                $"With a folder or several inputs, -o names a folder, but '{folder}' is a file's name. Name a folder, or add --sequence if the files are one image.");
        }
    }

    public static void CheckOutputsDiffer(IEnumerable<(string Input, string Output)> pairs)
    {
        var clash = pairs.GroupBy(pair => Path.GetFullPath(pair.Output), Names).FirstOrDefault(group => group.Count() > 1);
        if (clash?.ToArray() is [var first, var second, ..])
        {
            throw new InvalidInputException($"{first.Input} and {second.Input} would both be written to {first.Output}. Rename one, or restore them into different folders.");
        }
    }

    private static bool CannotBeFolder(string name) => name.Length == 0 || ImageNames.Exists(name) || OutputFormat.Find(name) is not null;

    private static string[] Expand(string name, HashSet<string> skipped)
    {
        if (!ImageNames.IsPlainFolder(name) && !Wildcards.IsPattern(name))
        {
            return [ImageNames.AsFile(name)];
        }

        try
        {
            string[] found = [.. Wildcards.Matches(name)
                .SelectMany(path => ImageNames.IsPlainFolder(path) ? ImageNames.ImagesIn(path) : [path])
                .Where(path => !skipped.Contains(Path.GetFullPath(path)))
                .Where(path => !ImageNames.LooksRestored(path) || ImageNames.LooksRestored(name))
                .Order(StringComparer.Ordinal)];
            return found.Length > 0 ? found : throw new InvalidInputException(Wildcards.IsPattern(name)
                ? $"No file matches {name}. Check the pattern and its folder."
                : $"{name} holds no images to restore. Subfolders and .restored files are not taken: name them, or use a wildcard.");
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InvalidInputException($"{name} may not be listed. Check its permissions.", error);
        }
    }
}
