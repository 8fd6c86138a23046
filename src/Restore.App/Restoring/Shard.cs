namespace Restore.App.Restoring;

/// <summary>Share <paramref name="Number"/> of <paramref name="Count"/>, counted from 1: every Count-th file or tile.</summary>
internal sealed record Shard(int Number, int Count)
{
    public static Shard Parse(string text)
    {
        if (text.Split('/') is [var first, var second] && int.TryParse(first, out int number) && int.TryParse(second, out int count))
        {
            if (number >= 1 && number <= count)
            {
                return new(number, count);
            }
        }

        throw new InvalidInputException($"--shard {text} is not a share. Write I/N with I from 1 to N, such as 2/8.");
    }

    public bool Holds(int index) => index % Count == Number - 1;

    public override string ToString() => $"{Number}/{Count}";
}
