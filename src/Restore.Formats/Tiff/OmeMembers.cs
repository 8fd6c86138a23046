using Restore.Formats.Storage;
using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Tiff;

/// <summary>Tells, without reading pixels, which files belong together as OME sets.</summary>
internal static class OmeMembers
{
    /// <summary>These files, and all others of their sets.</summary>
    public static IEnumerable<string> With(IEnumerable<string> inputs)
    {
        HashSet<string> found = [];
        foreach (string input in inputs.Where(input => !found.Contains(input)))
        {
            found.Add(input);
            found.UnionWith(Ask(input, set => [set.Holder, .. set.FilesOf([.. set.Images, .. set.OtherImages()])]));
        }

        return found;
    }

    /// <summary>The other files from which this one's images are read.</summary>
    public static string[] PartnersOf(string input) => Ask(input, set => [.. set.FilesOf(set.Images).Append(set.Holder).Distinct().Except([input])]);

    /// <summary>Leaves out each input whose images are all read through another.</summary>
    public static List<string> OncePerSet(IEnumerable<string> inputs)
    {
        List<string> kept = [];
        HashSet<string> covered = [];
        foreach (string input in inputs.Where(input => !covered.Contains(Path.GetFullPath(input))))
        {
            kept.Add(input);
            string[] members = Ask(input, set => [.. set.FilesOf(set.Images).Except(set.FilesOf(set.OtherImages()))]);
            covered.UnionWith(members.Select(Path.GetFullPath).Except([Path.GetFullPath(input)]));
        }

        // A companion file may come after its members.
        return kept.FindAll(input => !covered.Contains(Path.GetFullPath(input)));
    }

    private static string[] Ask(string path, Func<OmeSet, string[]> question)
    {
        try
        {
            // Opening a gzip file would unpack it.
            if (!File.Exists(path) || path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
            {
                return [];
            }

            using InputFile file = InputFile.Open(path);
            bool mayBeOme = TiffDirectory.IsTiff(file) || OmeSet.MayBeCompanion(file.Read(0, Math.Min(file.Length, FileFormat.LongestSignature)));
            return mayBeOme && OmeSet.Of(file) is { } set ? question(set) : [];
        }
        catch (Exception error) when (error is IOException || ReadErrors.Explain(path, error) is not null)
        {
            // Reading the input will report this, where a batch can go on without it.
            return [];
        }
    }
}
