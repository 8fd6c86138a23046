using System.Diagnostics;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>Three channels that are read and written a region at a time, from any thread, so that none is held whole.</summary>
/// <param name="Shape">Of each.</param>
/// <param name="Read">Gives a region of a channel.</param>
/// <param name="Write">Takes a restored region of a channel.</param>
internal sealed record ColourPicture(Shape Shape, Func<int, Region, InputImages> Read, Action<int, Region, Volume> Write);

/// <summary>Restores red, green and blue together: first their luminance, and then the colours with its help.</summary>
internal static class ColourRestorer
{
    // The luminance has this share of the iterations there, which gives back a small part of what going together gains.
    private const double IterationsOnLargePicture = 0.65;

    public static Restoration[] Apply(Recipe recipe, InputImages[] inputs, Backend backend, RunMonitor monitor)
    {
        Region whole = Region.All(inputs[0].Shape);
        Volume[] images = Array.ConvertAll(inputs, each => new Volume(each.Shape));
        var picture = new ColourPicture(
            whole.Size,
            (channel, region) => inputs[channel].Crop(region),
            (channel, region, part) => Windows.Paste(part, region, images[channel], whole));
        Outcome outcome = Apply(recipe, picture, backend, monitor, inspection: null);
        return Array.ConvertAll(images, image => new Restoration(image, recipe, outcome));
    }

    /// <summary>The outcome is each channel's: the luminance's, with a third of the time. The inspection is the luminance's.</summary>
    public static Outcome Apply(Recipe recipe, ColourPicture picture, Backend backend, RunMonitor monitor, Inspection? inspection)
    {
        long began = Stopwatch.GetTimestamp();
        TileLayout layout = BlockSolver.LayoutFor(recipe, picture.Shape) ?? TileLayout.Whole(picture.Shape);
        SolvedBlock SolveTile(Recipe own, Tile tile, Backend core, RunMonitor watcher, Inspection? seen)
        {
            InputImages Window(int channel) => Windows.Read(layout, tile, region => picture.Read(channel, region));
            InputImages[] windows = [.. Enumerable.Range(0, Opponent.Channels).Select(Window)];
            (Volume[] colours, SolvedBlock solved) = Solve(own, windows, core, watcher, seen);
            foreach ((int channel, Volume image) in colours.Index())
            {
                picture.Write(channel, tile.Core, layout.IsWhole ? image : image.Crop(tile.Core.Within(tile.Window)));
            }

            return solved;
        }

        SolvedBlock all = layout.IsWhole
            ? SolveTile(recipe, layout[0], backend, monitor, inspection)
            : BlockSolver.Solve(recipe, layout, SolveTile, backend, monitor, inspection);
        return Restorer.Warned(recipe, all) with { Seconds = Stopwatch.GetElapsedTime(began).TotalSeconds / Opponent.Channels };
    }

    private static (Volume[] Colours, SolvedBlock Luminance) Solve(
        Recipe recipe, InputImages[] inputs, Backend backend, RunMonitor monitor, Inspection? inspection)
    {
        // A hot pixel is in one channel, and a third of it might pass for light in the luminance.
        var mended = Array.ConvertAll(inputs, each => recipe.Faults.HotPixels?.Find(each) ?? ([], each.Pixels));
        inputs = [.. inputs.Zip(mended, (each, found) => each with { Pixels = found.Mended })];
        recipe = recipe with { Faults = recipe.Faults with { HotPixels = null } };
        int[] hotPixels = [.. mended.SelectMany(found => found.Indices).Distinct()];

        InputImages observed = Opponent.Luminance(inputs);
        Volume[] pixels = [.. inputs.Select(each => each.Pixels)];
        bool hasPlainChromas = recipe is { Options.Psf: null, Faults.Padding: null }
            && observed is { HasMaps: false, Background: null }
            && !LuminanceDoubt.HaveUnequalGaps(pixels);
        Volume? trust = hasPlainChromas ? null : LuminanceDoubt.LeaveOut(observed.Pixels, inputs, recipe.Options);
        SolvedImage luminance = Restorer.Solve(ForLuminance(recipe), observed, backend, monitor, inspection);
        Volume[] colours = trust is null
            ? new ChromaFilter(recipe, backend, monitor.Cancellation).Colours(luminance.Image, pixels)
            : new GuidedChannels(recipe, backend, monitor).Colours(luminance.Image, trust, inputs);
        return (colours, new(luminance.Outcome, hotPixels));
    }

    private static Recipe ForLuminance(Recipe recipe)
    {
        double share = recipe.Colours!.LuminanceNoise;
        double root = Math.Sqrt(share);
        Noise noise = recipe.Noise;
        noise = noise with { Gain = noise.Gain * share, ReadNoise = noise.ReadNoise * root, Sigma = noise.Sigma * root };

        // The best weight goes with one over the noise's deviation, and under a blur with the root of that.
        double weight = recipe.Weight / (recipe.Options.Psf is null ? root : Math.Sqrt(root));
        if (recipe is { IsLargePicture: true, Options.Solver: { Tolerance: 0, Iterations: { } iterations } })
        {
            recipe = recipe.WithStop((int)Math.Ceiling(iterations * IterationsOnLargePicture), 0);
        }

        return recipe with { Noise = noise, Options = noise.PinnedIn(recipe.Options) with { Weight = weight, FillGaps = true } };
    }
}
