using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Blind;

/// <summary>Scores PSFs on the busiest crop of a stack, by how well its restoration predicts pixels that it has not seen.</summary>
internal sealed class PsfTrials
{
    private const int MostSlices = 40, MostPsfSlices = 47, CropSide = 64, MostCropsAcross = 6, Iterations = 60;

    // Of the usual weight. One weight serves all, and a light one, so that the PSF decides.
    private const double ShareOfWeight = 0.3;

    private readonly PsfSearch search;
    private readonly Recipe recipe;
    private readonly InputImages[] crop;

    /// <param name="search">The stack.</param>
    /// <param name="plain">Makes a PSF of so many slices, under which the noise is measured.</param>
    public PsfTrials(PsfSearch search, Func<int, Volume> plain)
    {
        this.search = search;
        InputImages busiest = Busiest(search);
        Slices = Math.Min(2 * busiest.Shape.Depth - 1, MostPsfSlices);
        RestoreOptions options = search.Options with
        {
            Psf = plain(Slices),
            Prior = Prior.Smooth,
            Weight = null,
            Renewals = null,
            Resolution = null,
            Fidelity = Fidelity.Likelihood,
            Boundary = Boundary.Open,
            Solver = new() { Method = MethodTable.Multiplicative },
            BackgroundImage = null,
            StartImage = null,
            VarianceImage = null,
            MaskImage = null,
            FlatImage = null,
        };
        (recipe, crop) = Tuner.Survey(Scene.Of(busiest with { Start = null }), options, search.Monitor.Cancellation);
        recipe = recipe.WithFloor(recipe.Scheme.ChooseFloor(recipe, crop)).WithStop(Iterations, 0);
    }

    /// <summary>As many as a PSF needs on the crop.</summary>
    public int Slices { get; }

    public double Error(Volume psf)
    {
        Recipe trial = recipe with { Options = recipe.Options with { Psf = psf }, Margin = Margins.Needed(psf) };
        var trials = new Trials(trial, crop, affordable: 1, search.Backend, search.Monitor with { Progress = null });
        return trials.Measure(ShareOfWeight * PsfGrid.Sharpness(recipe.Options.Psf!)).Error;
    }

    private static InputImages Busiest(PsfSearch search)
    {
        Scene scene = search.Scene;
        int slices = Math.Min(scene.Shape.Depth, MostSlices);
        int side = Math.Min(CropSide, Math.Max(scene.Shape.Height, scene.Shape.Width));
        InputImages Crop(Region region)
        {
            Shape size = new(slices, Math.Min(side, scene.Shape.Height), Math.Min(side, scene.Shape.Width));
            int Start(int axis) => Math.Clamp(region.Start(axis) + (region.Size[axis] - size[axis]) / 2, 0, scene.Shape[axis] - size[axis]);
            return scene.Read(0, new(Start(0), Start(1), Start(2), size));
        }

        return search.Spread(side, MostCropsAcross).Select(Crop).MaxBy(crop => Levels.Measure([crop], new()).Spread)!;
    }
}
