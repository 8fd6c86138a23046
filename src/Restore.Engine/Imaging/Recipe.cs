namespace Restore.Engine;

/// <summary>
/// Every choice for a scene: applying it to any tile or frame needs no further look at the rest.
/// The options have their noise, prior, weight, method, iterations and tolerance filled in.
/// </summary>
internal sealed record Recipe(RestoreOptions Options, Noise Noise, Levels Levels)
{
    // With more negative pixels than this, a sky was subtracted, and clipping its noise would add flux.
    private const double SubtractedSkyShare = 0.05;

    public Prior Prior => Options.Prior!.Value;

    public double Weight => Options.Weight ?? 0;

    public string Method => Options.Solver.Method!;

    public bool IsLucy => Method is MethodTable.Lucy or MethodTable.FastLucy;

    public bool IsBregman => Method.StartsWith("bregman", StringComparison.Ordinal);

    public bool Adapts => Prior is Prior.Adaptive or Prior.Collaborative;

    /// <summary>Whether the fit is the speckle's likelihood. Richardson-Lucy fits Poisson's, whatever the noise.</summary>
    public bool FitsSpeckle => Noise.Model == NoiseModel.Gamma && Options.Fidelity == Fidelity.Likelihood && !IsLucy;

    /// <summary>Whether the unknown is the logarithm of the image, in which the likelihood of unblurred speckle is convex.</summary>
    public bool InLogarithms => FitsSpeckle && Options.Psf is null && Options.Background == 0 && !HasBackgroundImage && !IsBregman && !IsRaced
        && Prior is not (Prior.L1 or Prior.L2 or Prior.Entropy or Prior.None);

    /// <summary>The pixels that an open boundary adds on each axis; null for the whole reach of the PSF.</summary>
    public Shape? Margin { get; init; }

    public bool HasBackgroundImage { get; init; }

    /// <summary>Whether the sample had outliers, which only the adaptive priors leave out.</summary>
    public bool HasOutliers { get; init; }

    /// <summary>Whether several methods are being compared, which must then all have the same unknown.</summary>
    public bool IsRaced { get; init; }

    /// <summary>Overrides the grid, so that a tile has the margin of its image and agrees with it at the frame's edge.</summary>
    public Shape? TileGrid { get; init; }

    /// <summary>The pixel's width over the slice spacing.</summary>
    public double ZScale => Options.Voxel is { Z: > 0, X: > 0 } voxel ? voxel.X / voxel.Z : 1;

    /// <summary>What the values are divided by inside. Two entropies are tied to fixed intervals, and allow none.</summary>
    public double Scale => Options.Solver.Entropy?.Upper < double.PositiveInfinity ? 1 : Levels.Scale;

    /// <summary>What <see cref="Deviation"/> and <see cref="Contrast"/> are divided by inside. Logarithms need no scaling.</summary>
    public double Unit => InLogarithms ? 1 : Scale;

    /// <summary>The least value of the result, in the input's units.</summary>
    public double Floor => Options.Floor
        ?? (Levels.NegativeShare < SubtractedSkyShare || Options.Offset != 0 || Options.Background != 0 || HasBackgroundImage ? 0 : Levels.Least);

    /// <summary>Adding this to Poisson counts with read noise or a dark level gives them the variance of pure counts.</summary>
    public double ReadShift => Noise.Model == NoiseModel.Poisson ? Noise.ReadNoise * Noise.ReadNoise / Noise.Gain - (IsLucy ? 0 : Noise.DarkLevel) : 0;

    /// <summary>The brightness at which adaptive weights are 1.</summary>
    public double Typical => Math.Max(Levels.Mean, 1e-3 * Levels.Scale);

    /// <summary>The noise's standard deviation at the typical brightness, in the units of the unknown.</summary>
    public double Deviation => InLogarithms ? 1 / Math.Sqrt(Noise.Looks) : Math.Sqrt(Noise.Variance(Typical));

    /// <summary>The standard deviation of the image without its noise, in the same units.</summary>
    public double Contrast => Math.Sqrt(Math.Max(Levels.Spread * Levels.Spread - Noise.Variance(Typical), 0.05 * Noise.Variance(Typical))) / (InLogarithms ? Levels.Scale : 1);

    /// <summary>How much steeper the scene is than its contrast suggests: 1 if it is dense, up to 8 for a few bright objects.</summary>
    public double Peakedness => InLogarithms ? 1 : Math.Clamp(Math.Pow(Levels.Kurtosis / 3, 0.6), 1, 8);

    public Recipe With(string method, Prior prior, double? weight = null) =>
        this with { Options = Options with { Prior = prior, Weight = weight, Solver = Options.Solver with { Method = method } } };

    public Recipe WithStop(int iterations, double tolerance) =>
        this with { Options = Options with { Solver = Options.Solver with { Iterations = iterations, Tolerance = tolerance } } };

    /// <summary>The periodic grid that holds a frame and everything that the blur carries into it.</summary>
    public Shape GridFor(Shape frame)
    {
        // Differences need two more pixels, which no datum sees, to keep opposite edges apart.
        int gap = Prior == Prior.None ? 0 : 2;
        Shape margin = Margin ?? Margins.Whole(Options.Psf);
        return Options.Boundary == Boundary.Periodic
            ? frame
            : TileGrid ?? FastSizes.AtLeast(Shape.From(axis => axis == 0 && frame.Depth == 1 ? 1 : frame[axis] + margin[axis] + gap));
    }
}
