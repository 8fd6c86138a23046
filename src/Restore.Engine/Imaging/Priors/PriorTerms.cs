using Restore.Engine.Functions;
using Restore.Engine.Images;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Engine.Problems;

namespace Restore.Engine.Imaging.Priors;

/// <summary>The terms of a prior in the solver's units.</summary>
internal sealed class PriorTerms
{
    private const int WaveletLevels = 4, SlicesOfThinStack = 12;

    // Most stacks that do not say have slices about this much further apart than their pixels.
    private const double UsualZScale = 0.4;

    // Anscombe's constant, in photons: with it the root of a count has the same noise down to nearly none.
    private const double RootPedestal = 0.375;

    private readonly Observation observed;
    private readonly Recipe recipe;
    private readonly double unit;
    private Tensor? pixelWeights;

    public PriorTerms(DataFit fit)
    {
        observed = fit.Observed;
        recipe = observed.Recipe;
        unit = observed.Likelihood.Unit;
        double weight = recipe.Weight * unit / FlatFactor(recipe);
        Parts = weight == 0 && recipe.Prior != Prior.Stars ? [] : recipe.Prior switch
        {
            Prior.None => [],
            Prior.Tv => [Differences(1, weight)],
            Prior.HuberTv => [Differences(1, weight, rho: observed.Likelihood.Deviation / unit / 2)],
            Prior.Hessian => [Differences(2, weight)],
            Prior.TvHessian => [Differences(1, weight / 2), Differences(2, weight / 2)],
            Prior.Wavelet => [new(0, weight, WaveletDetails(), new Wavelet(WaveletLevels), observed.Grid)],
            Prior.L1 => [OfPixels(weight, FromZero(Function.L1()))],
            Prior.L2 => [OfPixels(weight * unit, FromZero(Function.SquaredL2()))],
            Prior.Entropy => [OfPixels(weight, Function.ReverseKl().WithData(Math.Max(recipe.Typical - observed.Floor, 1e-3 * recipe.Typical) / unit))],
            Prior.Smooth => [OfPixels(recipe.Weight, Smooth(photons: fit.Part.Weight))],
            Prior.Stars => [OfPixels(recipe.Weight, Layers = TwoLayers(photons: fit.Part.Weight))],
            _ => Adaptive(weight),
        };
    }

    public Part[] Parts { get; }

    /// <summary>Null unless the prior keeps points apart.</summary>
    public PointsAndSmooth? Layers { get; }

    public List<IReweighting> Reweightings { get; } = [];

    /// <summary>The unknown is the result times the typical flat, which makes a prior so many times larger.</summary>
    public static double FlatFactor(Recipe recipe) => recipe.Likelihood.Unknown == Entropy.Euclidean
        ? Math.Pow(recipe.Maps.Flat, recipe.Prior == Prior.L2 ? 2 : 1)
        : 1;

    private Part OfPixels(double weight, Function function) => new(0, weight, function, LinearOperator.Identity, observed.Grid);

    /// <summary>The solver counts from the floor, and a norm from the image's zero.</summary>
    private Function FromZero(Function norm) => observed.Floor == 0 ? norm : norm.WithData(-observed.Floor / unit);

    private Part Differences(int order, double weight, double rho = 0)
    {
        if (observed.Grid != observed.Frame.Size)
        {
            pixelWeights ??= SeamWeights.Create(observed);
        }

        return new(0, weight, new GroupNorm(rho, 1) { Weights = pixelWeights ?? (Field)1 }, new Derivative(order, recipe.ZScale), observed.Grid);
    }

    private Part[] Adaptive(double weight)
    {
        var weights = new AdaptiveWeights(observed);
        pixelWeights = weights.Values;
        Reweightings.Add(weights);
        return [Differences(1, 0.8 * weight), Differences(2, 1.2 * weight)];
    }

    private SmoothPrior Smooth(double photons)
    {
        double pedestal = observed.Shift.Mean() + RootPedestal / photons;

        // In a thin stack the detail would drift into the slices past its ends, where no prior weighs it.
        Shape frame = observed.Frame.Size;
        bool coversMargin = frame.Depth <= SlicesOfThinStack && recipe.Options.Psf?.Shape.Depth > 1;
        Shape covered = coversMargin ? new(observed.Grid.Depth, frame.Height, frame.Width) : frame;
        return new(covered, recipe.Options.Boundary, recipe.KnownZScale ?? UsualZScale, photons, pedestal) { CoversMargin = coversMargin };
    }

    private PointsAndSmooth TwoLayers(double photons) =>
        new(Smooth(photons), observed.Data.Like(), observed.Data.Like(), PsfGrid.Sharpness(recipe.Options.Psf!));

    private Separable WaveletDetails()
    {
        Shape grid = observed.Grid;
        var details = new Volume(grid);
        const int Coarsest = 1 << WaveletLevels;
        for (int i = 0; i < details.Pixels.Length; i++)
        {
            details.Pixels[i] = ((i % grid.Width) | (i / grid.Width % grid.Height) | (i / grid.Width / grid.Height)) % Coarsest == 0 ? 0 : 1;
        }

        var norm = (Separable)Function.L1();
        norm.Weights = details;
        return norm;
    }
}
