using System.Text.RegularExpressions;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>
/// ILGPU numbers OpenCL's types and labels by all that it has compiled before. Drivers keep compiled kernels by their text,
/// and would compile the same kernel again in every other job.
/// </summary>
internal static partial class SourceNames
{
    /// <summary>The source, with its types and labels numbered in the order in which it names them.</summary>
    public static string Renumbered(string source)
    {
        Dictionary<string, string> names = [];
        return NumberedName().Replace(source, name =>
        {
            names.TryAdd(name.Value, $"{name.Groups["kind"].Value}_{names.Count}");
            return names[name.Value];
        });
    }

    [GeneratedRegex(@"\b(?<kind>type|L)_\d+")]
    private static partial Regex NumberedName();
}
