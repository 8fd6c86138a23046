namespace Restore.Formats.Fits;

/// <summary>A value for each of the two axes of a plane.</summary>
internal readonly record struct PlaneScale(double Y, double X)
{
    public override string ToString() => Y == X ? $"{X}" : $"{Y},{X}";
}

/// <summary>What a header says of the size of its pixels on the sky.</summary>
/// <param name="OfCoordinates">In seconds of arc, from the world coordinates.</param>
/// <param name="Stated">The same, from a card of its own.</param>
/// <param name="Oversampling">How many of a PSF's pixels make one of the detector's.</param>
internal sealed record FitsSampling(PlaneScale? OfCoordinates, PlaneScale? Stated, double? Oversampling)
{
    private const double Degree = 3600;

    public static FitsSampling Of(FitsCards cards)
    {
        // POPPY's OVERSAMP is that of its transforms, and DET_SAMP that of its pixels.
        double? oversampling = cards.Number("DET_SAMP") ?? cards.Number("OVERSAMP");
        return new(FromCoordinates(cards), FromOwnCard(cards), oversampling > 0 ? oversampling : null);
    }

    private static PlaneScale? FromCoordinates(FitsCards cards)
    {
        if (UnitOfAxis(cards, 1) is not { } first || UnitOfAxis(cards, 2) is not { } second)
        {
            return null;
        }

        bool Has(string matrix) => cards.Number($"{matrix}1_1") is not null || cards.Number($"{matrix}1_2") is not null;
        double Element(int world, int pixel) => Has("CD") && !Has("PC")
            ? cards.Number($"CD{world}_{pixel}") ?? 0
            : (cards.Number($"CDELT{world}") ?? 1) * (cards.Number($"PC{world}_{pixel}") ?? (world == pixel ? 1 : 0));
        double Step(int pixel) => double.Hypot(first * Element(1, pixel), second * Element(2, pixel));

        // A degree for each pixel is what the standard's defaults come to.
        var scale = new PlaneScale(Step(2), Step(1));
        return scale is { Y: > 0 and not Degree, X: > 0 and not Degree } ? scale : null;
    }

    /// <summary>Null for an axis that is no angle.</summary>
    private static double? UnitOfAxis(FitsCards cards, int axis)
    {
        if (cards.Text($"CUNIT{axis}") is { Length: > 0 } unit)
        {
            return SecondsOfArc(unit);
        }

        string type = cards.Text($"CTYPE{axis}") ?? "";
        bool isOnSky = type is "" or ['R', 'A', ..] or ['D', 'E', 'C', ..] or [_, 'L', 'O', 'N', ..] or [_, 'L', 'A', 'T', ..];
        return isOnSky ? Degree : null;
    }

    /// <summary>In seconds of arc, unless a card or the comment names another unit.</summary>
    private static PlaneScale? FromOwnCard(FitsCards cards)
    {
        if ((cards.Find("PIXELSCL") ?? cards.Find("PIXSCALE") ?? cards.Find("SECPIX")) is not { Number: > 0 and var size } card)
        {
            return null;
        }

        string[] comment = card.Line.Split([' ', '/', '[', ']', '(', ')', ','], StringSplitOptions.RemoveEmptyEntries);
        double? unit = cards.Text("PIXUNIT") is { } named
            ? SecondsOfArc(named)
            : comment.Select(SecondsOfArc).FirstOrDefault(found => found is not null) ?? 1;
        return size * unit is { } step ? new(step, step) : null;
    }

    private static double? SecondsOfArc(string unit) => unit.Trim().ToLowerInvariant() switch
    {
        "mas" or "milliarcsec" => 1e-3,
        "arcsec" or "arcsecs" or "arcsecond" or "arcseconds" => 1,
        "arcmin" or "arcminute" or "arcminutes" => 60,
        "deg" or "degree" or "degrees" => Degree,
        "rad" or "radian" or "radians" => Degree * 180 / Math.PI,
        _ => null,
    };
}
