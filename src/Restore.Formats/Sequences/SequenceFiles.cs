using Restore.Formats.Storage;

namespace Restore.Formats.Sequences;

/// <summary>The files that make one image, in natural order.</summary>
/// <param name="Path">Stands for them in messages: their folder if it was named, and otherwise the first.</param>
/// <param name="Members">At least one.</param>
internal sealed record SequenceFiles(string Path, IReadOnlyList<string> Members)
{
    /// <summary>A name for the whole, with no extension: the folder's, or what the files' names start with.</summary>
    public string Stem
    {
        get
        {
            if (ImageNames.IsPlainFolder(Path))
            {
                bool hasName = System.IO.Path.GetFileName(Path) is not ("" or "." or "..");
                return hasName ? Path : System.IO.Path.GetFullPath(Path);
            }

            string first = System.IO.Path.GetFileNameWithoutExtension(Path);
            int shared = Members.Min(member => first.AsSpan().CommonPrefixLength(System.IO.Path.GetFileName(member)));
            string start = first[..shared].TrimEnd("0123456789".ToCharArray()).TrimEnd('_', '-', '.', ' ');
            return System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path)!, start == "" ? "sequence" : start);
        }
    }

    /// <param name="named">A folder, or wildcards, or the files that a shell made of them.</param>
    /// <param name="others">PSFs and the like, which are no part of it though they lie among its files.</param>
    public static SequenceFiles Find(IReadOnlyList<string> named, IEnumerable<string> others)
    {
        var skipped = others.Select(ImageNames.AsFile).Select(System.IO.Path.GetFullPath).ToHashSet();
        string[] found = [.. named.SelectMany(Expand).DistinctBy(System.IO.Path.GetFullPath)
            .Where(path => !skipped.Contains(System.IO.Path.GetFullPath(path)) && !ImageNames.IsCompanion(path))];

        // An earlier result may lie among them, unless they all are results.
        string[] inputs = found.All(ImageNames.LooksRestored) ? found : [.. found.Where(path => !ImageNames.LooksRestored(path))];
        string[] members = [.. inputs.Select(path => new NumberedName(path)).Order(NumberedName.NaturalOrder).Select(name => name.Path)];
        if (members.Length == 0)
        {
            throw new InvalidInputException($"{named[0]} has no images to make a sequence of. Name the folder that holds them, or a wildcard.");
        }

        bool isFolder = named is [var only] && ImageNames.IsPlainFolder(only);
        return new(isFolder ? System.IO.Path.TrimEndingDirectorySeparator(named[0]) : members[0], members);
    }

    private static IEnumerable<string> Expand(string name)
    {
        if (!Wildcards.IsPattern(name) && !System.IO.Path.Exists(name))
        {
            throw ReadErrors.Explain(name, new FileNotFoundException())!;
        }

        try
        {
            return [.. Wildcards.Matches(name)
                .SelectMany(path => ImageNames.IsPlainFolder(path) ? ImageNames.ImagesIn(path) : [ImageNames.AsFile(path)])];
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InvalidInputException($"{name} may not be listed. Check its permissions.", error);
        }
    }
}
