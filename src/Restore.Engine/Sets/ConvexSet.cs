using Restore.Engine.Images;
using Restore.Engine.Sets;

namespace Restore.Engine;

/// <summary>A closed convex set. Derive from it to add your own.</summary>
public abstract class ConvexSet
{
    /// <summary>Whether it is an interval at each pixel.</summary>
    internal virtual bool IsSeparable => false;

    /// <inheritdoc cref="Function.IsTiedToFrame"/>
    internal virtual bool IsTiedToFrame => true;

    /// <inheritdoc cref="Function.LooseSize"/>
    internal virtual double? LooseSize => null;

    /// <summary>Every pixel between two bounds, which may be infinite.</summary>
    public static ConvexSet Box(double lower, double upper) =>
        lower <= upper ? new Box(lower, upper) : throw new InvalidInputException($"The box from {lower} to {upper} is empty.");

    /// <summary>Within a Euclidean distance of a centre, which is zero by default.</summary>
    public static ConvexSet Ball(double radius, Volume? centre = null) =>
        new Ball(Require.NotNegative(radius, "The radius"), centre ?? default(Field));

    /// <summary>The sum of normal times x is at most <paramref name="bound"/>. The normal is all ones by default.</summary>
    public static ConvexSet HalfSpace(double bound, Volume? normal = null) => new HalfSpace(normal ?? (Field)1, bound, isPlane: false);

    /// <summary>The sum of normal times x equals <paramref name="value"/>. With the default normal, of ones, it fixes the flux.</summary>
    public static ConvexSet Hyperplane(double value, Volume? normal = null) => new HalfSpace(normal ?? (Field)1, value, isPlane: true);

    /// <summary>Equal to <paramref name="values"/> wherever the mask is not zero.</summary>
    public static ConvexSet KnownPixels(Volume values, Volume mask) => new KnownPixels(values, mask);

    /// <summary>With the Fourier coefficients of <paramref name="image"/> wherever the mask, in FFT order, is not zero.</summary>
    public static ConvexSet KnownSpectrum(Volume image, Volume mask) => new KnownSpectrum(image, mask);

    /// <summary>Writes the point of the set that is nearest to x. The result may be the same tensor.</summary>
    public abstract void Project(Tensor x, Tensor result);

    /// <inheritdoc cref="Function.Size"/>
    internal virtual double? Size(long pixels) => null;

    /// <inheritdoc cref="Function.Check"/>
    internal virtual void Check(Shape shape)
    {
    }
}
