using Restore.Formats.Samples;

namespace Restore.Formats;

/// <summary>The axes of an array as it lies in a file, slowest first. A letter outside TCZYX has length 1.</summary>
internal sealed record StoredAxes(string Names, long[] Lengths)
{
    private const string Standard = "TCZYX";

    /// <summary>Names the axes as the user does, or else as the file does, or else with the end of TCZYX.</summary>
    public static StoredAxes Resolve(long[] lengths, string? fromFile, string? fromUser)
    {
        double pixels = 1;
        foreach (long length in lengths)
        {
            pixels *= length;
            if (length < 1)
            {
                throw new InvalidDataException($"it is empty: its size is {string.Join(" x ", lengths)}");
            }

            if (length > Limits.AxisLength || pixels > Limits.Pixels)
            {
                throw new NotSupportedException(
                    $"its size, {string.Join(" x ", lengths)}, is over the limit of {Limits.AxisLength} pixels on an axis or {Limits.Pixels} in all. Split it");
            }
        }

        var axes = new StoredAxes(fromUser is not null ? Given(lengths, fromUser.ToUpperInvariant()) : fromFile ?? Default(lengths), lengths);
        return pixels / axes.Length('Y') / axes.Length('X') <= Limits.Planes
            ? axes
            : throw new NotSupportedException($"it has more planes than the limit of {Limits.Planes}. Split it");
    }

    public static StoredAxes Of(ImageDescription image, string names) => new(names, image.Lengths(names));

    /// <summary>Reads names that a file gives, with S (samples) as C. Null unless they name each long axis once.</summary>
    public static string? Recognise(string? names, long[] lengths)
    {
        if (names?.Length != lengths.Length)
        {
            return null;
        }

        char[] letters = names.ToUpperInvariant().Replace('S', 'C').ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = lengths[i] == 1 && letters[i] is not ('Y' or 'X') ? '1' : letters[i];
        }

        bool isValid = AreValid(new string(letters).Replace("1", "")) && !letters.Where((letter, i) => letter == '1' && lengths[i] != 1).Any();
        return isValid ? new string(letters) : null;
    }

    public int Length(char name) => Names.IndexOf(name) is >= 0 and var index ? (int)Lengths[index] : 1;

    /// <summary>The samples from one index to the next on an axis; 0 if there is no such axis.</summary>
    public long Stride(char name)
    {
        int index = Names.IndexOf(name);
        return index < 0 ? 0 : Product(index + 1);
    }

    public long Count => Product(0);

    /// <summary>The position of a pixel among all samples.</summary>
    public long Index(int time, int channel, int z, int y = 0, int x = 0) =>
        time * Stride('T') + channel * Stride('C') + z * Stride('Z') + y * Stride('Y') + x * Stride('X');

    public ImageDescription Describe(SampleEncoding encoding) => new(new Shape(Length('Z'), Length('Y'), Length('X')))
    {
        Times = Length('T'),
        Channels = Length('C'),
        Encoding = encoding,
        Saturation = encoding.Top,
    };

    private static bool AreValid(string names)
    {
        for (int i = 0; i < names.Length; i++)
        {
            if (!Standard.Contains(names[i]) || names.IndexOf(names[i]) != i)
            {
                return false;
            }
        }

        return names.Contains('Y') && names.Contains('X');
    }

    private static string Default(long[] lengths)
    {
        int extra = Math.Max(0, lengths.Length - Standard.Length);
        return lengths.AsSpan(0, extra).ContainsAnyExcept(1)
            ? throw new NotSupportedException($"it has {lengths.Length} axes, and the limit is five (TCZYX). Split it")
            : new string('1', extra) + Standard[^(lengths.Length - extra)..];
    }

    private static string Given(long[] lengths, string names)
    {
        if (!AreValid(names))
        {
            throw new InvalidInputException($"--axes {names} is not valid. Use Y, X and any of T, C and Z, each once, such as CYX.");
        }

        if (names.Length == lengths.Length)
        {
            return names;
        }

        // Axes of length 1 need no name.
        return lengths.Count(length => length > 1) == names.Length
            ? string.Concat(lengths.Select((length, i) => length > 1 ? names[lengths.Take(i).Count(before => before > 1)] : '1'))
            : throw new NotSupportedException($"--axes {names} names {names.Length} axes, but its size is {string.Join(" x ", lengths)}. Give one letter for each axis");
    }

    private long Product(int from)
    {
        long product = 1;
        foreach (long length in Lengths.AsSpan(from))
        {
            product *= length;
        }

        return product;
    }
}
