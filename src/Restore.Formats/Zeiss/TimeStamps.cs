namespace Restore.Formats.Zeiss;

/// <summary>The times at which stacks were taken, in seconds.</summary>
internal static class TimeStamps
{
    public const int CountAt = 4, FirstAt = 8;

    /// <summary>From the record that CZI and LSM share: its size, a count, and the times.</summary>
    public static double[] Read(byte[] record)
    {
        int count = record.Length < FirstAt ? 0 : Math.Clamp(record.Int32At(CountAt), 0, (record.Length - FirstAt) / sizeof(double));
        return [.. Enumerable.Range(0, count).Select(i => record.DoubleAt(FirstAt + i * sizeof(double)))];
    }

    /// <summary>The median step, which a pause does not change. Null if there is none.</summary>
    public static double? Step(double[] times)
    {
        double[] steps = [.. times.Skip(1).Zip(times, (later, earlier) => later - earlier).Order()];
        return steps.Length == 0 ? null : FileOptics.Known(steps[(steps.Length - 1) / 2]);
    }
}
