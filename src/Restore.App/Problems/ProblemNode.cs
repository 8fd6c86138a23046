using System.Text.Json;

namespace Restore.App.Problems;

/// <summary>A value of a problem file that knows its place, so that every error can give it.</summary>
internal readonly record struct ProblemNode(JsonElement Element, string Place)
{
    public bool IsText => Element.ValueKind == JsonValueKind.String;

    public bool IsList => Element.ValueKind == JsonValueKind.Array;

    public bool IsNumber => Element.ValueKind == JsonValueKind.Number;

    public bool IsNull => Element.ValueKind == JsonValueKind.Null;

    public ProblemNode this[string key] => Find(key) ?? throw Error($"\"{key}\" is missing");

    public ProblemNode? Find(string key) =>
        Element.TryGetProperty(key, out JsonElement value) ? new(value, Place == "" ? key : $"{Place}.{key}") : null;

    /// <summary>Requires an object with no other keys than these, and none twice.</summary>
    public ProblemNode Only(params string[] keys)
    {
        HashSet<string> seen = [];
        foreach (JsonProperty property in Element.ValueKind == JsonValueKind.Object ? Element.EnumerateObject() : throw Error("this must be an object in braces"))
        {
            if (!keys.Contains(property.Name) || !seen.Add(property.Name))
            {
                throw Error(keys.Contains(property.Name) ? $"\"{property.Name}\" is given twice" : $"the key \"{property.Name}\" is not known here. Use {string.Join(", ", keys)}");
            }
        }

        return this;
    }

    /// <summary>Requires an object with exactly one of these keys, and returns it with its value.</summary>
    public (string Key, ProblemNode Value) OneOf(params string[] keys) => Only(keys).Element.EnumerateObject().ToArray() is [var only]
        ? (only.Name, this[only.Name])
        : throw Error($"this must have exactly one of {string.Join(", ", keys)}");

    public string Text() => IsText ? Element.GetString()! : throw Error("this must be text in quotes");

    public double Number() => IsNumber && Element.TryGetDouble(out double value) && Math.Abs(value) < 1e38 ? value : throw Error("this must be a number, without quotes, below 1e38");

    public int Whole() => Number() is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw Error("this must be a whole number");

    public bool Truth() =>
        Element.ValueKind is JsonValueKind.True or JsonValueKind.False ? Element.GetBoolean() : throw Error("this must be true or false");

    public ProblemNode[] Items()
    {
        string place = Place;
        return IsList ? [.. Element.EnumerateArray().Select((item, index) => new ProblemNode(item, $"{place}[{index}]"))] : throw Error("this must be a list in brackets");
    }

    /// <summary>Gives this place to an error from elsewhere.</summary>
    public TResult Within<TResult>(Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error) when (!error.Data.Contains(nameof(Place)))
        {
            throw Error(error.Message.TrimEnd('.'));
        }
    }

    public InvalidInputException Error(string message) =>
        new($"at {(Place == "" ? "the top level" : Place)}: {message}.") { Data = { [nameof(Place)] = Place } };
}
