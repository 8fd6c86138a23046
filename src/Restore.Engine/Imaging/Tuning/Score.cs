namespace Restore.Engine;

/// <summary>How badly an estimate predicts the hidden pixels.</summary>
/// <param name="Main">The squared errors over their noise's standard deviation, which is what settings are chosen by. For speckle it equals <paramref name="Even"/>.</param>
/// <param name="Even">Huber's function of the errors in units of their noise, in which dark regions count as much as bright ones.</param>
internal readonly record struct Score(double Main, double Even)
{
    public static Score operator +(Score a, Score b) => new(a.Main + b.Main, a.Even + b.Even);
}
