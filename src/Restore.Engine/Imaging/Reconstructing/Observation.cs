using Restore.Engine.Images;
using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Maps;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>An image on the device: divided by the scale and the flat, measured from its floor, and placed on its grid.</summary>
internal sealed class Observation
{
    private readonly InputImages inputs;
    private readonly Workspace workspace;
    private readonly List<int> hotPixels, outliers;

    // The fitted data with its gaps filled, until the result takes its place.
    private readonly Volume onHost;

    // Where there are gaps, the data alone cannot give the filled image later.
    private Tensor? filledEarly;

    public Observation(Recipe recipe, InputImages inputs, Workspace workspace, Holdout? holdout)
    {
        this.inputs = inputs;
        this.workspace = workspace;
        Recipe = recipe;
        Likelihood = recipe.Likelihood;
        Grid = recipe.GridFor(inputs.Shape);
        Data = workspace.AllocateFor(inputs.Shape, Grid);
        Mask = workspace.AllocateFor(inputs.Shape, Grid);
        Hidden = holdout is null ? null : workspace.AllocateFor(inputs.Shape, Grid);

        InputImages fitted = recipe.Faults.WithoutPadding(LeftOut.Unfitted(inputs, recipe.Maps));
        hotPixels = recipe.Faults.HotPixels?.Find(fitted).Indices ?? [];
        fitted = fitted with { Pixels = Outliers.Without(hotPixels, fitted.Pixels) };
        var map = NoiseMap.Of(recipe, fitted);
        InputImages corrected = map?.Corrected() ?? fitted;
        outliers = recipe.Scheme.FindOutliers(recipe, corrected.Pixels);
        fitted = fitted with { Pixels = Outliers.Without(outliers, fitted.Pixels) };
        Stars = recipe.Scheme.FindStars(recipe, map is null ? fitted.Pixels : Outliers.Without(outliers, corrected.Pixels), inputs.Origin);
        Placement placement = Likelihood.Place(map is null ? fitted : corrected);
        Floor = placement.Floor;

        PixelWeights? weights = map is null ? null : new(recipe, Likelihood, fitted, map);
        var placer = new RowPlacer(recipe.Options, placement, recipe.Scale);
        var placed = new PlacedImage(weights?.Lifted ?? fitted.Pixels, placer, holdout, map?.Flat);
        onHost = placed.Filled;
        Mean = placed.Mean;
        Upload(placed, map);
        Shift = UploadShift(placement, weights);
        Weights = weights is null ? Mask : Signed(weights.Weights(placed.Filled, Likelihood.DatumOfTypicalVariance));
        Unevenness = map is null ? null : Upload(map);
    }

    public Recipe Recipe { get; }

    public Likelihood Likelihood { get; }

    public Shape Grid { get; }

    public Region Frame => Region.All(inputs.Shape);

    public Region PlaceInImage => new(inputs.Origin.Depth, inputs.Origin.Height, inputs.Origin.Width, inputs.Shape);

    /// <summary>On each axis, the index in the margin that parts what the blur carries in from the two sides.</summary>
    public Shape Seams => Shape.From(axis =>
    {
        int taps = Recipe.Options.Psf?.Shape[axis] ?? 1;
        int margin = Grid[axis] - inputs.Shape[axis];
        return margin > 0 ? inputs.Shape[axis] + taps / 2 + (margin - taps + 1) / 2 : Grid[axis];
    });

    public Tensor Data { get; }

    /// <summary>1 where a pixel is fitted, -1 where it is saturated, 0 where it is missing, hidden or past the frame.</summary>
    public Tensor Mask { get; }

    /// <summary>The mask times the weight that a flat and a variance give each pixel's term. It is about 1 on a typical pixel.</summary>
    public Tensor Weights { get; }

    /// <summary>Null unless there is a flat or a variance.</summary>
    public UnevenNoise? Unevenness { get; }

    /// <summary>Null unless the scheme keeps points apart.</summary>
    public StarSites? Stars { get; }

    /// <summary>1 on the pixels that a trial is scored on.</summary>
    public Tensor? Hidden { get; }

    /// <summary>What is added to the blurred estimate before it is compared with <see cref="Data"/>.</summary>
    public Field Shift { get; }

    /// <summary>The mean of the fitted data.</summary>
    public double Mean { get; }

    /// <summary>The value, in the input's units, that the solver's zero stands for.</summary>
    public double Floor { get; }

    /// <summary>Without a blur, outliers are point scatterers.</summary>
    public IReadOnlyList<int> HotPixels => Recipe.Options.Psf is null ? hotPixels : [.. hotPixels, .. outliers];

    /// <summary>
    /// The fitted data over the whole grid, with gaps and the margin filled from their neighbours. No hidden pixel reaches it.
    /// The caller then owns it: call either this or <see cref="ForgoFilled"/>, once.
    /// </summary>
    public Tensor TakeFilled() => filledEarly ?? ExtendedData();

    public void ForgoFilled()
    {
        if (filledEarly is not null)
        {
            workspace.Recycle(filledEarly);
        }
    }

    /// <summary>The start that the user gave, in the solver's units.</summary>
    public Tensor? GivenStart()
    {
        if (inputs.Start is not { } given)
        {
            return null;
        }

        Tensor start = workspace.Create(Grid);
        RestoreOptions options = Recipe.Options with { Offset = 0 };
        double scale = Recipe.Scale, flat = Recipe.Maps.Flat;
        float InSolver(float value) => (float)(float.IsFinite(value) ? (options.Signal(value) * flat - Floor) / scale : Mean);
        Frames.Extend(new(given.Shape, Array.ConvertAll(given.Pixels, InSolver)), start, Seams);
        return start;
    }

    /// <summary>Turns an image in the solver's units into the result. The next call overwrites it.</summary>
    public Volume ToResult(Tensor image)
    {
        image.Read(Frame, onHost.Pixels);
        image.Backend.CheckResult(onHost.Pixels);
        Resolution.Apply(Recipe, onHost);
        new ResultPixels(Recipe, inputs, Floor, scatterers: Recipe.Options.Psf is null ? outliers : []).Convert(onHost);
        return onHost;
    }

    /// <summary>The image crosses to the device once. The mask's exceptions follow, as a bit for each pixel.</summary>
    private void Upload(PlacedImage placed, NoiseMap? map)
    {
        Data.Write(Frame, placed.Filled.Pixels);
        if (map is not null)
        {
            map.Tame(placed.Filled, Math.Sqrt(Recipe.TypicalVariance) / Recipe.Scale);
            filledEarly = Extended(placed.Filled);
        }
        else if (!placed.Unfitted.IsEmpty)
        {
            filledEarly = ExtendedData();
        }

        if (placed.TrialData is { } withHidden)
        {
            Data.Write(Frame, withHidden.Pixels);
        }
        else
        {
            Data.Fill(placed.Unfitted, RowPlacer.MissingDatum);
        }

        Mask.Fill(Frame, 1);
        Mask.Fill(placed.Unfitted, 0);
        Mask.Fill(placed.Saturated, -1);
        Hidden?.Fill(placed.Hidden, 1);
    }

    private Tensor ExtendedData()
    {
        Tensor image = workspace.Create(Grid);
        image.Extend(Data, new(inputs.Shape, Seams));
        return image;
    }

    private Tensor Extended(Volume image)
    {
        Tensor extended = workspace.Create(Grid);
        Frames.Extend(image, extended, Seams);
        return extended;
    }

    private Tensor Signed(Volume weights)
    {
        Tensor signed = workspace.AllocateFor(inputs.Shape, Grid);
        signed.Write(Frame, weights.Pixels);
        new Multiply(1).RunWithin(inputs.Shape, signed, signed, Mask);
        return signed;
    }

    private UnevenNoise Upload(NoiseMap map)
    {
        Tensor precision = workspace.AllocateFor(inputs.Shape, Grid);
        precision.Write(Frame, Array.ConvertAll(map.Precision.Pixels, value => float.IsNaN(value) ? 0 : value));
        return new(precision, Extended(map.LocalVariance));
    }

    private Field UploadShift(Placement placement, PixelWeights? weights)
    {
        if (weights?.Shift(placement.Raise) is { } uneven)
        {
            return Upload(uneven, Floor / Recipe.Scale);
        }

        double shift = (Recipe.Options.Background + placement.Raise + Floor) / Recipe.Scale;
        return inputs.Background is { } image ? Upload(image, shift) : (Field)shift;
    }

    private Tensor Upload(Volume background, double extra)
    {
        if (!Array.TrueForAll(background.Pixels, float.IsFinite))
        {
            throw new InvalidInputException("The background image has pixels with no data. Fill them first.");
        }

        Tensor shift = workspace.Create(Grid);
        Frames.Extend(background, shift);
        shift.Set(1 / Recipe.Scale, shift, extra, 1);
        return shift;
    }
}
