namespace Restore.Engine;

/// <summary>The curve of IEC 61966-2-1 between light and the values of a photograph. Black and white keep their values.</summary>
public static class Srgb
{
    private const double Power = 2.4, Lift = 0.055, ToeSlope = 12.92, ToeEnd = 0.04045;

    /// <summary>The light that stored values stand for. A blur acts on that.</summary>
    /// <param name="image">The values. They are not changed.</param>
    /// <param name="white">The value of white, such as 255.</param>
    public static Volume ToLight(Volume image, double white)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(white);
        return new(image.Shape, Array.ConvertAll(image.Pixels, value => (float)(white * Decode(value / white))));
    }

    /// <summary>The inverse of <see cref="ToLight"/>. Light above white is not clipped.</summary>
    /// <param name="light">The light. It is not changed.</param>
    /// <param name="white">The value of white, such as 255.</param>
    public static Volume FromLight(Volume light, double white)
    {
        ArgumentNullException.ThrowIfNull(light);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(white);
        return new(light.Shape, Array.ConvertAll(light.Pixels, value => (float)(white * Encode(value / white))));
    }

    internal static double Decode(double value) => value <= ToeEnd ? value / ToeSlope : Math.Pow((value + Lift) / (1 + Lift), Power);

    internal static double Encode(double light) =>
        light <= ToeEnd / ToeSlope ? light * ToeSlope : (1 + Lift) * Math.Pow(light, 1 / Power) - Lift;
}
