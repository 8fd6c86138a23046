namespace Restore.Engine.Inertia;

/// <summary>Replaces the state, in place, by the point that the next step starts from.</summary>
internal abstract class Mixer
{
    public abstract void Mix(int n);
}
