namespace Restore.App.Reports;

/// <summary>A drawing for a page, with its text escaped.</summary>
internal interface IPlot
{
    string ToSvg();
}
