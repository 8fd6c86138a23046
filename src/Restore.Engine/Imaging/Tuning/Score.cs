namespace Restore.Engine.Imaging.Tuning;

/// <summary>How a trial did, as sums over its pixels.</summary>
/// <param name="Error">The squared errors on the hidden pixels, in units of their noise.</param>
/// <param name="Products">The products of neighbouring residuals of the fitted pixels.</param>
/// <param name="Squares">The squares of those residuals.</param>
internal readonly record struct Score(double Error, double Products, double Squares)
{
    /// <summary>The correlation of neighbouring residuals, which is below zero if only noise is left.</summary>
    public double Structure => Squares > 0 ? Products / Squares : 0;

    public static Score operator +(Score a, Score b) => new(a.Error + b.Error, a.Products + b.Products, a.Squares + b.Squares);
}
