namespace Restore.Engine;

/// <summary>What lies past the edges of the frame.</summary>
public enum Boundary
{
    /// <summary>Nothing is assumed: the unknown extends past the frame, where no datum holds it.</summary>
    Open,

    /// <summary>The image repeats.</summary>
    Periodic,
}
