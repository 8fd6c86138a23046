using Restore.App.Reports;
using Restore.App.Restoring.Reporting;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>What became of one volume of an input.</summary>
internal sealed record RunResult(
    string Input, string Output, string Label, int Time, int Channel, Recipe Recipe, Outcome Outcome, string Backend, string Device)
{
    /// <summary>The time that choosing the settings took; it is counted on the first volume that uses them.</summary>
    public double SearchSeconds { get; init; }

    /// <inheritdoc cref="Dataset.Series"/>
    public int? Series { get; init; }

    /// <summary>The label of the picture whose red, green or blue this is. Null for any other channel.</summary>
    public string? ColourPicture { get; init; }

    public TileLayout? Layout { get; init; }

    /// <summary>Which PSF was used, or that there was none.</summary>
    public string Psf { get; init; } = "";

    /// <summary>What was detected or assumed.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>The options that repeat the run with no search.</summary>
    public string Repeat { get; init; } = "";

    public QualityMetrics? Before { get; init; }

    public QualityMetrics? After { get; init; }

    /// <summary>For an HTML report.</summary>
    public Illustration? Illustration { get; init; }
}
