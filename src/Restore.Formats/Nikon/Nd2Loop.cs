namespace Restore.Formats.Nikon;

/// <summary>One of the nested loops of an experiment, which together number the frames.</summary>
/// <param name="Axis">T, Z, or <see cref="Series"/> for positions and the like.</param>
/// <param name="Count">Its planned steps.</param>
/// <param name="Step">In milliseconds or micrometres.</param>
internal sealed record Nd2Loop(char Axis, int Count, double? Step = null)
{
    public const char Series = 'S';

    private enum Kind
    {
        None = 0,
        Time = 1,
        Positions = 2,
        Slices = 4,
        Channels = 6,
        Custom = 7,
        Phases = 8,
    }

    /// <summary>The loops from a level inwards. That of channels is left out, since they share a frame.</summary>
    public static Nd2Loop[] Nest(Nd2Value level)
    {
        Nd2Value settings = level["uLoopPars"].Unwrapped;
        var kind = (Kind)(level["eType"].Integer ?? 0);
        if (kind == Kind.None || settings.Items.Count == 0)
        {
            return [];
        }

        Nd2Loop[] inner = Inside(level);
        Nd2Loop[] loops = kind switch
        {
            Kind.Channels => inner,
            Kind.Time => [OfTime(settings), .. inner],
            Kind.Phases => OfPhases(settings, inner),
            Kind.Slices => [OfSlices(settings), .. inner],
            Kind.Positions => [OfPositions(settings, level["pItemValid"]), .. inner],
            Kind.Custom => [new(Series, CountOf(settings)), .. inner],
            _ => throw new NotSupportedException($"its experiment has a loop of type {(int)kind}, which is not time, z or position. Export it as OME-TIFF"),
        };
        return [.. loops.Where(loop => loop.Count > 0)];
    }

    public static double Frames(IEnumerable<Nd2Loop> loops) => loops.Aggregate(1.0, (frames, loop) => frames * loop.Count);

    // Each channel may have a branch of its own, and the frames follow the longest.
    private static Nd2Loop[] Inside(Nd2Value level) => level["ppNextLevelEx"].Items.Select(next => Nest(next.Unwrapped)).MaxBy(Frames) ?? [];

    private static int CountOf(Nd2Value settings) => settings["uiCount"].Integer ?? 0;

    private static Nd2Loop OfTime(Nd2Value settings) =>
        new('T', CountOf(settings), FileOptics.Known(settings["dAvgPeriodDiff"].Number) ?? FileOptics.Known(settings["dPeriod"].Number));

    private static Nd2Loop OfSlices(Nd2Value settings)
    {
        int count = CountOf(settings);
        double range = (settings["dZHigh"].Number - settings["dZLow"].Number) ?? 0;
        double? step = FileOptics.Known(Math.Abs(settings["dZStep"].Number ?? 0));
        return new('Z', count, step ?? FileOptics.Known(Math.Abs(range) / (count - 1)));
    }

    private static Nd2Loop OfPositions(Nd2Value settings, Nd2Value flags)
    {
        int listed = Math.Max(settings["Points"].Items.Count, settings["dPosX"].Items.Count);
        return new(Series, flags.Enabled(listed > 0 ? listed : CountOf(settings)).Count());
    }

    private static Nd2Loop[] OfPhases(Nd2Value settings, Nd2Loop[] shared)
    {
        Nd2Loop[] phases = [.. settings["pPeriod"].Items.Select(phase => OfTime(phase.Unwrapped))];
        int[] taken = [.. settings["pPeriodValid"].Enabled(phases.Length).Where(i => phases[i].Count > 0)];
        if (taken.Length == 0)
        {
            return shared;
        }

        IReadOnlyList<Nd2Value> own = settings["pSubLoops"].Items;
        Nd2Loop[][] inner = [.. taken.Select(i => i < own.Count && Inside(own[i].Unwrapped) is [_, ..] loops ? loops : shared)];
        if (inner.Any(loops => !loops.SequenceEqual(inner[0])))
        {
            throw new NotSupportedException("the phases of its time series differ in their slices or positions. Split it in NIS-Elements");
        }

        return [phases[taken[0]] with { Count = taken.Sum(i => phases[i].Count) }, .. inner[0]];
    }
}
