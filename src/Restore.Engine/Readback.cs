namespace Restore.Engine;

/// <summary>Reading a scalar makes a GPU wait, so whatever steers an iteration by one does so only now and then.</summary>
internal static class Readback
{
    public const int Period = 5;
}
