namespace Restore.Engine;

/// <summary>An averaged map, one layer of the fixed-point iteration. Derive from it to add your own.</summary>
public abstract class FixedPointMap
{
    /// <summary>The alpha for which the map is (1 - alpha) I + alpha N with N nonexpansive: 1/2 for a prox, 1 for a reflection.</summary>
    public abstract double Averaging { get; }

    /// <summary>Replaces x by its image. The map may vary with the iteration, and may make errors that are summable.</summary>
    /// <param name="x">The point.</param>
    /// <param name="iteration">Counted from 0.</param>
    public abstract void Apply(Tensor x, int iteration);
}
