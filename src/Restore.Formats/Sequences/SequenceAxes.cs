namespace Restore.Formats.Sequences;

/// <summary>The axes along which the files of a sequence follow each other.</summary>
/// <param name="Files">Slowest first.</param>
/// <param name="Within">Names for each file's own axes, where the user gave others than the file does.</param>
internal sealed record SequenceAxes(StoredAxes Files, string? Within)
{
    /// <summary>The first letters of --axes are the files'. By default they are slices, and stacks are time points.</summary>
    public static SequenceAxes Choose(string? given, ImageDescription first, int count, Numbering numbering, Action<string> warn)
    {
        given = given?.ToUpperInvariant();
        int letters = given is null ? 1 : given.Length - first.Axes.Length;
        if (given is not null && !AreValid(given))
        {
            throw new InvalidInputException($"--axes {given} is not valid for a sequence. Start with T, C or Z for the files, such as TYX or TZYX.");
        }

        if (letters > 1)
        {
            return numbering.IsGrid && numbering.Lengths.Length == letters && AreValid(given![(letters - 1)..])
                ? new(new(given[..letters], numbering.Lengths), Renaming(given[letters..], first))
                : throw new NotSupportedException(
                    $"--axes {given} gives {letters} axes to its files, so their names need {letters} numbers, with a file for each combination");
        }

        if (numbering.HasSeveralCounters)
        {
            warn($"{numbering.Lengths.Length} numbers change in its names ({string.Join(" x ", numbering.Lengths)}), but its files are put along one axis. "
                + "Give --axes a letter for each, such as ZCYX, or choose some with a wildcard.");
        }

        if (given is null && first.Shape.Depth > 1 && count > 1)
        {
            warn("its files are stacks, and are taken as time points. --axes CZYX makes them channels, and --axes ZYX one stack.");
        }

        string usual = first.Shape.Depth > 1 ? "T" : "Z";
        return new(new(given?[..1] ?? usual, [count]), given is null ? null : Renaming(given[1..], first));
    }

    private static bool AreValid(string names) => names is ['T' or 'C' or 'Z', ..] && names.Distinct().Count() == names.Length
        && names.All("TCZYX".Contains) && names.Contains('Y') && names.Contains('X');

    // Colours and the like need not be named.
    private static string? Renaming(string names, ImageDescription first) => names == "YX" || names == first.Axes ? null : names;
}
