namespace Restore.Engine;

/// <summary>An exposure on the device: divided by the scale, measured from its floor, and placed on its grid.</summary>
internal sealed class Observation
{
    private const int BandPixels = 1 << 14;

    private readonly Recipe recipe;
    private readonly Exposure exposure;
    private readonly Workspace workspace;
    private readonly List<int> outliers = [];
    private readonly double raise;
    private Volume? filled;

    public Observation(Recipe recipe, Exposure exposure, Workspace workspace, Holdout? holdout)
    {
        (this.recipe, this.exposure, this.workspace, Grid) = (recipe, exposure, workspace, recipe.GridFor(exposure.Shape));

        // Under a PSF larger than the image, most of these pages are never written.
        bool sparse = 3 * exposure.Shape.Count < Grid.Count;
        (Data, Mask, Hidden) = (workspace.Allocate(Grid, 1, sparse), workspace.Allocate(Grid, 1, sparse), holdout is null ? null : workspace.Allocate(Grid, 1, sparse));
        filled = new(exposure.Shape);
        Exposure fitted = exposure;
        if (recipe.Adapts)
        {
            (fitted, outliers) = Outliers.Remove(recipe, exposure);
        }

        // Counts cannot be negative, so for a Poisson fit the data and the model are both raised.
        double background = recipe.Options.Background, wanted = recipe.Noise.Model == NoiseModel.Gamma || recipe.Options.Fidelity != Fidelity.Likelihood ? 0 : Floors.For(recipe, fitted.Pixels);
        raise = recipe.Options.Fidelity != Fidelity.Likelihood ? 0
            : recipe.IsLucy && recipe.Noise.Model == NoiseModel.Gaussian ? Math.Max(0, -Math.Min(recipe.Levels.Least, wanted + background))
            : recipe.ReadShift;
        Floor = FitsSquares ? wanted : Math.Max(wanted, Math.Min(0, -raise - background));
        Mean = Place(fitted.Pixels, holdout);
        double shift = background + raise + Floor;
        Shift = exposure.Background is { } image ? Upload(image, shift) : (Field)(shift / recipe.Scale);
    }

    public Shape Grid { get; }

    public Region Frame => Region.All(exposure.Shape);

    /// <summary>On each axis, the index in the margin that parts what the blur carries in from the two sides.</summary>
    public Shape Seams => Shape.From(axis => (recipe.Options.Psf?.Shape[axis] ?? 1) is var taps && Grid[axis] > exposure.Shape[axis]
        ? exposure.Shape[axis] + taps / 2 + (Grid[axis] - exposure.Shape[axis] - taps + 1) / 2
        : Grid[axis]);

    public Tensor Data { get; }

    /// <summary>1 where a pixel is fitted, -1 where it is saturated, 0 where it is missing, hidden or past the frame.</summary>
    public Tensor Mask { get; }

    /// <summary>1 on the pixels that a trial is scored on.</summary>
    public Tensor? Hidden { get; }

    /// <summary>What is added to the blurred estimate before it is compared with <see cref="Data"/>.</summary>
    public Field Shift { get; }

    /// <summary>The mean of the fitted data.</summary>
    public double Mean { get; }

    /// <summary>The value, in the input's units, that the solver's zero stands for.</summary>
    public double Floor { get; }

    public IEnumerable<string> Warnings => outliers.Count > 0 && recipe.Options.Psf is not null
        ? [$"{outliers.Count} single pixels were far brighter than the PSF allows, and were left out as hot pixels."]
        : [];

    private bool FitsSquares => recipe.Noise.Model == NoiseModel.Gaussian && recipe.Options.Fidelity == Fidelity.Likelihood && !recipe.IsLucy;

    /// <summary>The fitted data over the whole grid, with gaps and the margin filled from their neighbours. No hidden pixel reaches it.</summary>
    public Tensor Filled()
    {
        Tensor image = workspace.Create(Grid);
        Frames.Extend(filled!, image, Seams);
        return image;
    }

    /// <summary>Lets go of the host's copy, once the start has been made.</summary>
    public void Settle() => filled = null;

    /// <summary>The start that the user gave, in the solver's units.</summary>
    public Tensor? GivenStart()
    {
        if (exposure.Start is not { } given)
        {
            return null;
        }

        Tensor start = workspace.Create(Grid);
        RestoreOptions options = recipe.Options with { Offset = 0 };
        Frames.Extend(new(given.Shape, Array.ConvertAll(given.Pixels, value =>
            (float)(float.IsFinite(value) ? (options.Signal(value) - Floor) / recipe.Scale : Mean))), start, Seams);
        return start;
    }

    /// <summary>Turns an image in the solver's units into the result, in place.</summary>
    public Volume ToResult(Volume image)
    {
        float scale = (float)recipe.Scale, lowest = (float)Floor;
        float floor = recipe.Noise.Model == NoiseModel.Gamma && recipe.Levels.Mean > 0 ? (float)recipe.Levels.ZeroStandIn / scale : 0;
        (bool root, bool fills, float[] pixels, float[] observed) = (recipe.Options.Amplitude, recipe.Options.FillGaps, image.Pixels, exposure.Pixels.Pixels);
        for (int i = 0; i < pixels.Length; i++)
        {
            float value = (pixels[i] > floor ? pixels[i] : floor) * scale + lowest;
            pixels[i] = !fills && !float.IsFinite(observed[i]) ? float.NaN : root ? MathF.Sqrt(value) : value;
        }

        // Point scatterers keep the value that was observed.
        foreach (int index in recipe.Options.Psf is null ? outliers : [])
        {
            pixels[index] = observed[index] - (float)recipe.Options.Offset;
        }

        return image;
    }

    private double Place(Volume image, Holdout? holdout)
    {
        RestoreOptions options = recipe.Options;
        float lift = (float)raise, shrink = (float)(1 / recipe.Scale);
        float floor = FitsSquares ? float.MinValue : options.Fidelity != Fidelity.Likelihood || recipe.InLogarithms ? (float)recipe.Levels.ZeroStandIn : 0;
        float ceiling = (float)(options.Saturation ?? double.PositiveInfinity);
        (int depth, int height, int width) = exposure.Shape;
        int band = Math.Clamp(BandPixels / width, 1, height);
        float[] dataBand = new float[band * width], maskBand = new float[band * width], hiddenBand = new float[band * width];
        double sum = 0, count = 0;
        for (int row = 0; row < depth * height; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            Span<float> pixels = image.Row(z, y), kept = filled!.Row(z, y);
            Span<float> data = dataBand.AsSpan(y % band * width), mask = maskBand.AsSpan(y % band * width), hidden = hiddenBand.AsSpan(y % band * width);
            for (int x = 0; x < width; x++)
            {
                float pixel = pixels[x], value = options.Signal(pixel < ceiling ? pixel : ceiling) + lift;
                bool usable = float.IsFinite(pixel) && (holdout is null || holdout.IsOnLattice(y, x));
                bool hides = holdout is not null && usable && pixel < ceiling && Holdout.Hides(row * width + x);
                data[x] = usable ? (value > floor ? value : floor) * shrink : 1;
                mask[x] = !usable || hides ? 0 : pixel < ceiling ? 1 : -1;
                hidden[x] = hides ? 1 : 0;
                kept[x] = mask[x] == 0 ? float.NaN : data[x];
                (sum, count) = mask[x] == 0 ? (sum, count) : (sum + data[x], count + 1);
            }

            if ((y + 1) % band == 0 || y + 1 == height)
            {
                var rows = new Region(z, y - y % band, 0, new(y % band + 1, width));
                Data.Write(rows, dataBand);
                Mask.Write(rows, maskBand);
                Hidden?.Write(rows, hiddenBand);
            }
        }

        double mean = count > 0 ? sum / count : 1;
        if (count < exposure.Shape.Count)
        {
            Gaps.Fill(filled!, (float)mean);
        }

        return mean;
    }

    private Tensor Upload(Volume background, double extra)
    {
        if (!Array.TrueForAll(background.Pixels, float.IsFinite))
        {
            throw new InvalidInputException("The background image has pixels with no data. Fill them first.");
        }

        Tensor shift = workspace.Create(Grid);
        Frames.Extend(background, shift);
        shift.Set(1 / recipe.Scale, shift, extra / recipe.Scale, 1);
        return shift;
    }
}
