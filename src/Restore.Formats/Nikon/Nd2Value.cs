namespace Restore.Formats.Nikon;

/// <summary>A node of ND2 metadata, in either version. Asking for what is not there gives <see cref="Absent"/>.</summary>
internal sealed record Nd2Value(string Name)
{
    public static Nd2Value Absent { get; } = new("");

    /// <summary>Truth values are 0 and 1.</summary>
    public double? Number { get; init; }

    public string? Text { get; init; }

    public byte[]? Bytes { get; init; }

    public IReadOnlyList<Nd2Value> Items { get; init; } = [];

    /// <summary>A record, without the levels that only hold it or name its type.</summary>
    public Nd2Value Unwrapped => Items is [{ Name: "" or "no_name" or ['S', 'L', 'x', ..] } only] ? only.Unwrapped : this;

    /// <summary>A count or a code, which must be whole; null if it is absent.</summary>
    public int? Integer => Number switch
    {
        null => null,
        >= 0 and <= int.MaxValue and double number when double.IsInteger(number) => (int)number,
        _ => throw new InvalidDataException($"its {Name} is {Number}"),
    };

    public Nd2Value this[string name] => Items.FirstOrDefault(item => item.Name == name) ?? Absent;

    /// <summary>The indices, among so many, that this list of flags leaves on. All are on where there is no list.</summary>
    public IEnumerable<int> Enabled(int count)
    {
        bool[] flags = Bytes is null ? [.. Items.Select(item => item.Number != 0)] : [.. Bytes.Select(flag => flag != 0)];
        return flags.Length == 0 ? Enumerable.Range(0, count) : Enumerable.Range(0, Math.Min(count, flags.Length)).Where(i => flags[i]);
    }
}
