namespace Restore.Engine.Imaging;

/// <summary>Collects what a report shows beside the result. It looks only after the last iteration, so it changes no pixel.</summary>
internal sealed class Inspection
{
    /// <summary>In units of the noise.</summary>
    public Volume? Residual { get; set; }
}
