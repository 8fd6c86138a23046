namespace Restore.Formats.Mrc;

/// <summary>A DeltaVision file names its objective only by a number in the maker's catalogue.</summary>
internal static class DeltaVisionLenses
{
    private static readonly Kind[] Kinds =
    [
        new(0.04, "air", [10113]),
        new(0.08, "air", [10111, 10114]),
        new(0.1, "air", [12101, 12109, 18106]),
        new(0.13, "air", [10103, 10110, 10112]),
        new(0.15, "air", [18107]),
        new(0.16, "air", [10106, 10116, 14105]),
        new(0.2, "air", [12102, 12103, 12110, 18101, 18102, 18103]),
        new(0.25, "air", [1, 10108, 12107, 12108, 14102, 14103]),
        new(0.3, "air", [10100, 10102, 10109, 12105, 14101]),
        new(0.4, "air", [9, 10101, 10104, 10105, 10107, 10115, 10117, 10200, 10202, 10207, 10209, 10210]),
        new(0.45, "air", [10212, 10215, 12104, 12111, 12203, 12204, 12206, 14104, 18104, 18105, 18204, 18207]),
        new(0.5, "air", [2, 10206, 10208, 10213, 12106, 12205, 14201, 18202, 18205]),
        new(0.55, "air", [10400, 18201, 18206]),
        new(0.6, "air", [10408, 10409, 10414, 12407, 12408, 14202, 14406]),
        new(0.65, "air", [10201, 12410, 18401]),
        new(0.7, "air", [10204, 10605, 10606, 12604]),
        new(0.75, "air", [10205, 10211, 10214, 10407, 10411, 12201, 12207, 12208, 12403, 12413, 14203, 14204, 14404,
            18208]),
        new(0.85, "air", [10401, 10404, 12606]),
        new(0.9, "air", [12005, 12412]),
        new(0.95, "air", [10012, 10405, 12405, 12409, 12411, 12603, 12605]),
        new(1.3, "glycerol", [12002]),
        new(0.8, "oil", [10, 10203]),
        new(1, "oil", [3, 10406, 12406, 14402]),
        new(1.25, "oil", [4, 10608]),
        new(1.3, "oil", [5, 6, 11, 10000, 10001, 10004, 10008, 10009, 10402, 10416, 12001, 12004, 12401, 12402, 12404,
            14002, 14004, 14006, 14401, 14405, 14407]),
        new(1.35, "oil", [10003, 10005, 10403, 10412, 10415]),
        new(1.4, "oil", [7, 12, 13, 10002, 10006, 10007, 10600, 10601, 10602, 10607, 10609, 10610, 12000, 12003, 12600,
            12601, 14001, 14003, 14005, 14601, 14602, 20007]),
        new(1.42, "oil", [10612]),
        new(1.45, "oil", [10010, 10613, 11500]),
        new(1.49, "oil", [10011, 10614, 10617]),
        new(1.3, "silicone", [10615]),
        new(0.9, "water", [14603]),
        new(1.15, "water", [10410, 10413]),
        new(1.2, "water", [8, 10603, 10604, 10611, 10616, 12602, 14403, 14604]),
        new(0.2, null, [18111]),
        new(0.6, null, [18110]),
        new(0.75, null, [12202, 18108]),
        new(0.8, null, [14301, 14302, 14303]),
        new(0.95, null, [18109]),
    ];

    /// <summary>It says nothing of a lens that is not in the catalogue.</summary>
    public static FileOptics Of(int id) => Array.Find(Kinds, kind => kind.Ids.Contains(id)) is { } found
        ? new() { NumericalAperture = found.Aperture, ImmersionIndex = FileOptics.IndexOf(found.Medium) }
        : new();

    private sealed record Kind(double Aperture, string? Medium, int[] Ids);
}
