using System.Text.RegularExpressions;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>
/// ILGPU numbers OpenCL's types by all that it has compiled before. Drivers keep compiled kernels by their text, and
/// would compile the same kernel again in every other job.
/// </summary>
internal static partial class TypeNames
{
    /// <summary>The source, with its types numbered in the order in which it names them.</summary>
    public static string Renumbered(string source)
    {
        Dictionary<string, string> names = [];
        return NumberedType().Replace(source, type =>
        {
            names.TryAdd(type.Value, $"type_{names.Count}");
            return names[type.Value];
        });
    }

    [GeneratedRegex(@"\btype_\d+")]
    private static partial Regex NumberedType();
}
