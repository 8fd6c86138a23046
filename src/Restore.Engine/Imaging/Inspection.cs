namespace Restore.Engine.Imaging;

/// <summary>Collects what a report shows beside the result.</summary>
internal sealed class Inspection
{
    public List<double> Objective { get; } = [];

    public Volume? Residual { get; set; }
}
