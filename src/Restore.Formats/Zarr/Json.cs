using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Restore.Formats.Zarr;

/// <summary>A value in a store's metadata. Whatever is absent, or of another kind than is asked for, is null or empty.</summary>
internal readonly partial struct Json(JsonElement element)
{
    public bool Exists => element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public string? Text => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

    public double? Number => element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double value) ? value : null;

    public Json[] Items => element.ValueKind == JsonValueKind.Array ? [.. element.EnumerateArray().Select(item => new Json(item))] : [];

    /// <summary>The value as the file spells it.</summary>
    public string Spelling => Exists ? element.GetRawText() : "null";

    public Json this[string key] =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out JsonElement value) ? new(value) : default;

    public static Json Parse(string text, string name)
    {
        // Python writes NaN and Infinity bare, which JSON does not allow.
        string quoted = StringOrBareWord().Replace(text, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\"");
        byte[] bytes = Encoding.UTF8.GetBytes(quoted);
        try
        {
            // A broken escape shows only when its string is read.
            for (var scan = new Utf8JsonReader(bytes); scan.Read();)
            {
                _ = scan.ValueIsEscaped ? scan.GetString() : null;
            }

            return new(JsonElement.Parse(bytes));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException($"its {name} is not valid JSON", error);
        }
    }

    public Json Or(Json other) => Exists ? this : other;

    /// <summary>A list of whole numbers, none of them negative.</summary>
    public long[] Counts(string name) =>
        element.ValueKind == JsonValueKind.Array && Items.All(item => item.Number is >= 0 and var value && double.IsInteger(value))
            ? [.. Items.Select(item => (long)item.Number!.Value)]
            : throw new InvalidDataException($"its {name} is not a list of whole numbers");

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.?)*"?|-?Infinity|NaN
        """)]
    private static partial Regex StringOrBareWord();
}
