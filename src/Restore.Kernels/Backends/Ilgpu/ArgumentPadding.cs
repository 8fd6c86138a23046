using System.Globalization;
using System.Text.RegularExpressions;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>
/// Mesa's rusticl leaves a struct's tail padding out of its size, and then refuses an argument that has it.
/// With that padding declared as a field, every driver finds the size that the host passes.
/// </summary>
internal static partial class ArgumentPadding
{
    public static string MadeExplicit(string source) => ArgumentStruct().Replace(source, Padded);

    // ILGPU flattens an argument into scalars, and passes its pointers separately.
    private static string Padded(Match definition)
    {
        int end = 0, alignment = 1;
        foreach (Match field in Field().Matches(definition.Groups["fields"].Value))
        {
            int size = SizeOf(field.Groups["type"].Value);
            Group length = field.Groups["length"];
            int count = length.Success ? int.Parse(length.Value, CultureInfo.InvariantCulture) : 1;
            end = RoundedUp(end, size) + count * size;
            alignment = Math.Max(alignment, size);
        }

        int tail = RoundedUp(end, alignment) - end;
        return tail == 0 ? definition.Value : $"{definition.Value}\tchar tail_padding[{tail}];\n";
    }

    private static int RoundedUp(int offset, int alignment) => (offset + alignment - 1) / alignment * alignment;

    private static int SizeOf(string type) => type switch
    {
        "bool" or "char" => 1,
        "short" or "half" => 2,
        "int" or "float" => 4,
        "long" or "double" => 8,
        _ => throw new NotSupportedException($"A kernel's argument cannot hold a {type}."),
    };

    // Up to its closing brace.
    [GeneratedRegex(@"struct \w+_kernel\s*\{(?<fields>[^}]*)")]
    private static partial Regex ArgumentStruct();

    [GeneratedRegex(@"(?<type>\w+) \w+(\[(?<length>\d+)\])?;")]
    private static partial Regex Field();
}
