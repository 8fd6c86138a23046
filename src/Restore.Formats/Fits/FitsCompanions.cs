namespace Restore.Formats.Fits;

/// <summary>What the values of an extension say about the pixels of an image, the most telling first.</summary>
internal enum CompanionKind
{
    Deviation,
    Variance,
    InverseVariance,

    /// <summary>In proportion to the inverse variance.</summary>
    Weight,

    Flags,
}

/// <summary>An extension that gives the noise or the quality of an image's pixels.</summary>
/// <param name="Index">Its number in the file.</param>
/// <param name="Name">Its name, with its version if it has one.</param>
/// <param name="Kind">What it holds.</param>
internal sealed record FitsCompanion(int Index, string Name, CompanionKind Kind)
{
    /// <summary>The flags that mark a bad pixel, where the header tells them from the rest.</summary>
    public long? BadFlags { get; init; }
}

/// <summary>Knows such extensions by the names that pipelines give them.</summary>
internal static class FitsCompanions
{
    // Webb and Roman set this one on every pixel that is unfit, and the others only say why.
    private const long DoNotUse = 1;

    // Rubin's and Subaru's masks name their planes, one of which marks every source.
    private const string PlanePrefix = "MP_";
    private static readonly string[] BadPlanes = ["BAD", "SAT", "INTRP", "CR", "NO_DATA", "UNMASKEDNAN"];

    private static readonly string[] OtherMaps = ["CON", "CTX", "AREA", "SAMP", "TIME", "WCSDVARR", "D2IMARR", "PSFIMAGE"];

    /// <summary>Whether it goes with some other image, and is no picture of its own.</summary>
    public static bool DescribesAnotherImage(FitsHeader unit) =>
        KindOf(unit) is not null || OtherMaps.Contains(Role(unit))
        || unit.Name?.StartsWith("VAR_", StringComparison.Ordinal) == true;

    /// <summary>The unit itself, if its name tells what it holds.</summary>
    public static FitsCompanion? Describe(List<FitsHeader> units, FitsHeader unit)
    {
        if (KindOf(unit) is not { } kind)
        {
            return null;
        }

        string name = unit.Text("EXTVER") is null ? unit.Name! : $"{unit.Name},{unit.Version}";
        long? badFlags = kind == CompanionKind.Flags ? BadFlags(units[0], unit) : null;
        return new(units.IndexOf(unit), name, kind) { BadFlags = badFlags };
    }

    /// <summary>Those of an image, the most telling first.</summary>
    public static FitsCompanion[] Of(List<FitsHeader> units, FitsHeader image)
    {
        FitsHeader? science = units.Find(unit => unit.HasImage && !DescribesAnotherImage(unit));
        if (science is null || Role(science) != Role(image))
        {
            return [];
        }

        // Chips that have neither versions nor names of their own are told apart by their order.
        bool IsOfSameChip(FitsHeader unit) => unit.Version == image.Version && Chip(unit) == Chip(image);
        bool IsTwin(FitsHeader unit) => unit != image && unit.HasImage && unit.Name == image.Name && unit.Version == image.Version;
        IEnumerable<FitsHeader> near =
            units.Exists(IsTwin) ? units.Skip(units.IndexOf(image)).TakeWhile(unit => !IsTwin(unit)) : units;
        IEnumerable<FitsHeader> matching = near.Where(unit => IsOfSameChip(unit) && Covers(unit, image));
        return [.. matching.Select(unit => Describe(units, unit)).OfType<FitsCompanion>().OrderBy(companion => companion.Kind)];
    }

    private static CompanionKind? KindOf(FitsHeader unit) => Role(unit) switch
    {
        "UNCERT" or "UNCERTAINTY" => unit.Text("UTYPE") switch
        {
            "VarianceUncertainty" => CompanionKind.Variance,
            "InverseVariance" => CompanionKind.InverseVariance,
            _ => CompanionKind.Deviation,
        },
        "ERR" or "ERROR" or "ERRORS" or "SIGMA" or "RMS" or "STDDEV" => CompanionKind.Deviation,
        "VAR" or "VARIANCE" or "STAT" => CompanionKind.Variance,
        "IVAR" or "INVVAR" => CompanionKind.InverseVariance,
        "WHT" or "WEIGHT" or "WEIGHTS" => CompanionKind.Weight,
        "DQ" or "MASK" or "FLAGS" or "BPM" or "QUAL" or "QUALITY" => CompanionKind.Flags,
        _ => null,
    };

    /// <summary>The name without its chip: ERR for CHIP1.ERR.</summary>
    private static string Role(FitsHeader unit) => (unit.Name ?? "")[Chip(unit).Length..].ToUpperInvariant();

    private static string Chip(FitsHeader unit) => unit.Name?[..(unit.Name.LastIndexOf('.') + 1)] ?? "";

    /// <summary>Whether it has the image's size, or that of one of its planes.</summary>
    private static bool Covers(FitsHeader unit, FitsHeader image)
    {
        if (!unit.HasImage && !unit.IsConstant)
        {
            return false;
        }

        long[] own = unit.ImageLengths, wanted = image.ImageLengths;
        return own.SequenceEqual(wanted) || own.SequenceEqual(wanted.TakeLast(2));
    }

    private static long? BadFlags(FitsHeader primary, FitsHeader flags)
    {
        if (primary.Text("TELESCOP")?.ToUpperInvariant() is "JWST" or "ROMAN")
        {
            return DoNotUse;
        }

        long? bad = null;
        foreach (FitsCard card in flags.Cards)
        {
            string[] words = card.Line.Split([' ', '=', '/'], StringSplitOptions.RemoveEmptyEntries);
            words = words is ["HIERARCH", .. var rest] ? rest : words;
            if (words is [var key, var value, ..]
                && key.StartsWith(PlanePrefix, StringComparison.Ordinal) && int.TryParse(value, out int bit))
            {
                bad = (bad ?? 0) | (BadPlanes.Contains(key[PlanePrefix.Length..]) ? 1L << bit : 0);
            }
        }

        return bad;
    }
}
