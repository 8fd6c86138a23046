using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;

namespace Restore.App.Restoring.Reporting;

/// <summary>The residual of one part, in units of the noise, for a run that had no room to keep the whole.</summary>
internal static class LocalResidual
{
    // Work on so few pixels is lost in what the process needs anyway.
    private const long FewPixels = 1 << 16;

    // The part itself, or a tile, was given at least this many arrays for each one here.
    private const int Slack = 2;

    /// <summary>Why the result alone does not predict the data. Null if it does.</summary>
    public static string? Hindrance(Recipe recipe) => recipe switch
    {
        { HasNoiseMap: true } => "it cannot be made again under a variance or a flat",
        { Options.VaryingPsf: not null } => "it cannot be made again under a PSF that varies",
        { Options.Resolution: not null } => "it cannot be made again from a result with a --resolution",
        _ => null,
    };

    /// <summary>Null if there is a <see cref="Hindrance"/>, or the blur reaches too far for the memory.</summary>
    public static Volume? Of(PlannedVolume volume, Region part, Func<Region, InputImages> read, Func<Region, Volume> restored)
    {
        Recipe recipe = volume.Recipe;
        RestoreOptions options = recipe.Options;
        var layout = volume.Plan.Layout;
        var whole = new Shape(layout.Z.Length, layout.Y.Length, layout.X.Length);
        Shape reach = Shape.From(axis => (options.Psf?.Shape[axis] ?? 1) / 2);
        Shape start = Shape.From(axis => Math.Max(0, part.Start(axis) - reach[axis]));
        var around = new Region(start.Depth, start.Height, start.Width, Shape.From(axis => Math.Min(whole[axis], part.End(axis) + reach[axis]) - start[axis]));

        long room = Math.Max(FewPixels, Slack * Math.Max(part.Size.Count, recipe.GridFor(layout.Window).Count));
        bool fits = Shape.From(axis => around.Size[axis] + 2 * reach[axis]).Count <= room;
        if (!fits || Hindrance(recipe) is not null)
        {
            return null;
        }

        Volume light = restored(around);
        light = new(light.Shape, Array.ConvertAll(light.Pixels, (options with { Offset = 0 }).Signal));
        using Backend cpu = Backend.Open("cpu", threads: 1);
        Volume residual = (options.Psf is { } psf ? Blurring.Apply(light, psf, null, Boundary.Open, cpu) : light).Crop(part.Within(around));
        InputImages inputs = volume.WithoutOffsets(read(part), part);
        for (int i = 0; i < residual.Pixels.Length; i++)
        {
            double mean = residual.Pixels[i] + options.Background + (inputs.Background?.Pixels[i] ?? 0);
            residual.Pixels[i] = (float)((options.Signal(inputs.Pixels.Pixels[i]) - mean) / Math.Sqrt(recipe.Noise.Variance(mean)));
        }

        return residual;
    }
}
