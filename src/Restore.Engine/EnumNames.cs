namespace Restore.Engine;

/// <summary>The names of enumeration values as users write them: TvHessian is tv-hessian.</summary>
internal static class EnumNames
{
    public static string Of(Enum value)
    {
        var word = new System.Text.StringBuilder();
        foreach (char letter in value.ToString())
        {
            word.Append(char.IsUpper(letter) && word.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(letter));
        }

        return word.ToString();
    }

    public static string[] All(Type type) => [.. Enum.GetValues(type).Cast<Enum>().Select(Of)];

    /// <summary>Throws an error that names the option and lists its values.</summary>
    public static TEnum Parse<TEnum>(string word, string option) where TEnum : struct, Enum =>
        Array.IndexOf(All(typeof(TEnum)), word) is >= 0 and int index
            ? (TEnum)Enum.ToObject(typeof(TEnum), index)
            : throw new InvalidInputException($"{option} {word} is not known. Use one of: {string.Join(", ", All(typeof(TEnum)))}.");
}
