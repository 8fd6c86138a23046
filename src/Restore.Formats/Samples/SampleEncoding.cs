namespace Restore.Formats.Samples;

/// <summary>What stored samples mean: value = Zero + Scale * sample, and a sample equal to NoData has none.</summary>
internal sealed record SampleEncoding(SampleType Type)
{
    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    public double? NoData { get; init; }

    public bool IsScaled => Scale != 1 || Zero != 0;

    /// <summary>The value of the top of an integer type.</summary>
    public double? Top => Type.IsInteger() && Scale > 0 ? Zero + Scale * Type.Greatest() : null;

    public override string ToString() =>
        Type.Name() + (IsScaled ? $", times {Scale} plus {Zero}" : "") + (NoData is { } mark ? $", no data at {mark}" : "");
}
