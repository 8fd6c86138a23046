namespace Restore.Formats.Tiff.Stacks;

internal static class TimeUnits
{
    /// <summary>Null unless the time is positive and its unit is known.</summary>
    public static double? InSeconds(double? time, string unit) => time is not > 0 ? null : time * unit switch
    {
        "ns" => 1e-9,
        "us" or "\u00b5s" or "\u03bcs" or "usec" => 1e-6,
        "ms" or "msec" => 1e-3,
        "s" or "sec" or "second" or "seconds" => 1,
        "min" or "minute" or "minutes" => 60,
        "h" or "hr" or "hour" or "hours" => 3600,
        _ => (double?)null,
    };
}
