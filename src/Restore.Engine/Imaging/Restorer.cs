using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.Engine;

/// <summary>Removes blur and noise from an image, choosing from the data whatever the options leave open.</summary>
/// <remarks>
/// An image passes five stages. Once for a scene, the camera is inspected, the noise is modelled, and the method, the weight
/// and the stop are chosen. Each of its frames or tiles is then solved and finished.
/// </remarks>
public static class Restorer
{
    /// <summary>Restores one channel of an image or a stack.</summary>
    /// <param name="image">The observed pixels. They are not changed.</param>
    /// <param name="options">The PSF, and whatever else is known.</param>
    /// <param name="backend">Where to run; the CPU if null.</param>
    /// <param name="progress">Told after each trial and each iteration.</param>
    /// <param name="cancellation">Ends the run between iterations.</param>
    /// <exception cref="InvalidInputException">The options do not suit each other or the image.</exception>
    /// <exception cref="DivergenceException">The iterates overflowed.</exception>
    public static Restoration Restore(
        Volume image, RestoreOptions? options = null, Backend? backend = null, IProgress<Headway>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        options = OptionChecks.Checked(options ?? new(), image.Shape);
        using Backend? own = backend is null ? Backend.Open() : null;
        using IDisposable turn = (backend ?? own!).TakeTurn(cancellation);
        var inputs = InputImages.Of(image, options);
        var monitor = new RunMonitor(progress, cancellation);
        Recipe recipe = Tuner.Choose(Scene.Of(inputs), options, backend ?? own!, monitor);
        return Apply(recipe, recipe.Faults.WithoutOffsets(inputs, frame: 0, Region.All(image.Shape)), backend ?? own!, monitor);
    }

    /// <summary>Restores red, green and blue with one setting, and together if <see cref="RestoreOptions.Colours"/> allows.</summary>
    /// <param name="colours">The three channels, of one shape. They are not changed.</param>
    /// <param name="options">The PSF, and whatever else is known. It holds for each channel.</param>
    /// <param name="backend">Where to run; the CPU if null.</param>
    /// <param name="progress">Told after each trial and each iteration.</param>
    /// <param name="cancellation">Ends the run between iterations.</param>
    /// <exception cref="InvalidInputException">The options do not suit each other or the image.</exception>
    /// <exception cref="DivergenceException">The iterates overflowed.</exception>
    public static IReadOnlyList<Restoration> RestoreColours(
        IReadOnlyList<Volume> colours, RestoreOptions? options = null, Backend? backend = null, IProgress<Headway>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(colours);
        if (colours.Count != Opponent.Channels || colours.Any(colour => colour.Shape != colours[0].Shape))
        {
            throw new InvalidInputException("Colours are three volumes of one shape: red, green and blue.");
        }

        options = OptionChecks.Checked(options ?? new(), colours[0].Shape);
        using Backend? own = backend is null ? Backend.Open() : null;
        Backend used = backend ?? own!;
        using IDisposable turn = used.TakeTurn(cancellation);
        InputImages[] inputs = [.. colours.Select(colour => InputImages.Of(colour, options))];
        var monitor = new RunMonitor(progress, cancellation);
        var scene = new Scene(colours[0].Shape, inputs.Length, (channel, region) => inputs[channel].Crop(region)) { Colours = inputs.Length };
        Recipe recipe = ColourChoice.Choose(scene, options, known => Tuner.Choose(scene, known, used, monitor));
        InputImages[] corrected = [.. inputs.Select((each, channel) => recipe.Faults.WithoutOffsets(each, channel, Region.All(scene.Shape)))];
        return recipe.Colours is null
            ? Array.ConvertAll(corrected, each => Apply(recipe, each, used, monitor))
            : ColourRestorer.Apply(recipe, corrected, used, monitor);
    }

    /// <summary>Restores a frame or a tile with the choices made for its scene.</summary>
    internal static Restoration Apply(Recipe recipe, InputImages inputs, Backend backend, RunMonitor monitor, Inspection? inspection = null)
    {
        SolvedImage solved = BlockSolver.LayoutFor(recipe, inputs.Shape) is { } layout
            ? BlockSolver.Solve(recipe, layout, inputs, backend, monitor, inspection)
            : Solve(recipe, inputs, backend, monitor, inspection);
        return new(solved.Image, recipe, Warned(recipe, solved));
    }

    /// <summary>The outcome with all that the user should know.</summary>
    internal static Outcome Warned(Recipe recipe, SolvedBlock solved)
    {
        Outcome outcome = solved.Outcome;
        string?[] warnings =
            [.. recipe.Warnings, .. outcome.Warnings, CapWarning.For(recipe, outcome), Outliers.Warning(recipe, solved.HotPixels.Count)];
        return outcome with { Warnings = [.. warnings.OfType<string>()] };
    }

    /// <summary>Solves and finishes an image in one piece.</summary>
    internal static SolvedImage Solve(Recipe recipe, InputImages inputs, Backend backend, RunMonitor monitor, Inspection? inspection)
    {
        using var run = new Reconstruction(recipe, inputs, backend);
        Outcome outcome = run.Solve(monitor, "restoring");
        outcome = outcome with { Warnings = [.. outcome.Warnings, .. recipe.Scheme.Finish(run, monitor)] };
        inspection?.Residual = run.Residual();
        return new(run.Result(), outcome, run.Fit.Observed.HotPixels);
    }
}

/// <summary>A restored image, and how it was made.</summary>
public sealed class Restoration
{
    internal Restoration(Volume image, Recipe recipe, Outcome outcome)
    {
        Image = image;
        Settings = recipe.Options;
        Noise = recipe.Noise;
        Outcome = outcome;
    }

    /// <summary>The result, in the input's units.</summary>
    public Volume Image { get; }

    /// <summary>The options with every choice filled in. Passing them again repeats the result without the search.</summary>
    public RestoreOptions Settings { get; }

    /// <summary>The noise that was given or found.</summary>
    public Noise Noise { get; }

    /// <summary>How many iterations ran.</summary>
    public int Iterations => Outcome.Iterations;

    /// <summary>Why they ended.</summary>
    public StopReason Stop => Outcome.Stop;

    /// <summary>What the user should know about the run.</summary>
    public IReadOnlyList<string> Warnings => Outcome.Warnings;

    internal Outcome Outcome { get; }
}
