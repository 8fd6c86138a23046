using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Maps;
using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Schemes;
using Restore.Engine.Imaging.Speckle;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>Makes every choice that the options leave open: the first three stages of <see cref="Restorer"/>.</summary>
internal static class Tuner
{
    private const int CropPixels = 256 * 256, PixelsOfLargePicture = 2_000_000;

    /// <summary>The crops on which every choice for a scene is made.</summary>
    public static InputImages[] Sample(Scene scene, RestoreOptions options) =>
        scene.Sample(WantedPixels(scene), options.Psf?.Shape ?? new(1, 1));

    public static long PixelsOfCrop(Scene scene, RestoreOptions options) =>
        scene.CropShape(WantedPixels(scene), options.Psf?.Shape ?? new(1, 1)).Count;

    public static Recipe Choose(Scene scene, RestoreOptions options, Backend backend, RunMonitor monitor, TrialCheck? check = null)
    {
        (Recipe recipe, InputImages[] sample) = Survey(scene, options, monitor.Cancellation);
        bool isOpen = Defaults.AreAllOpen(options);
        if (isOpen && SmoothScheme.Suits(recipe, scene.Shape))
        {
            recipe = recipe.With(MethodTable.Multiplicative, Prior.Smooth);
        }

        if (isOpen && StarScheme.IfItSuits(recipe, scene.Shape, MappedSample.Corrected(recipe, sample)) is { } stars)
        {
            recipe = stars;
        }

        if (options.Floor is null)
        {
            recipe = recipe.WithFloor(recipe.Scheme.ChooseFloor(recipe, MappedSample.Corrected(recipe, sample)));
        }

        var ground = new TrialGround(scene, sample, backend, monitor, check);
        Recipe tuned = recipe.Scheme.Tune(recipe, ground);
        if (recipe is { Bleaching: { } bleaching, Options.LastWeight: null })
        {
            int last = scene.Times - 1;
            var dimmest = new TrialGround(scene.AtTime(last), bleaching.SampleAt(last), backend, monitor, check);
            return tuned with { Options = tuned.Options with { LastWeight = recipe.Scheme.Tune(bleaching.AtTime(recipe, last), dimmest).Weight } };
        }

        return tuned;
    }

    /// <summary>Inspects the camera and models the noise, which takes no trials.</summary>
    public static (Recipe Recipe, InputImages[] Sample) Survey(
        Scene scene, RestoreOptions options, CancellationToken cancellation = default)
    {
        RestoreOptions given = options;
        options = Defaults.Filled(OptionChecks.Checked(options, scene.Shape), scene.Shape);
        if (options.Resolution is not null && options.Psf is null)
        {
            throw new InvalidInputException("--resolution needs a PSF to restore from. Give --psf.");
        }

        if (options.Prior == Prior.Stars && !StarScheme.Takes(options, scene.Shape))
        {
            throw new InvalidInputException("The stars prior is for 2-D images with a PSF, under Poisson or Gaussian noise and their likelihood.");
        }

        if (options.Renewals is not null && Scheme.For(options) is not AdaptiveScheme)
        {
            throw new InvalidInputException(
                $"--renewals is for the adaptive, collaborative and speckle priors, not for {EnumNames.Of(options.Prior!.Value)}.");
        }

        if (options is { LastWeight: not null, Prior: Prior.None })
        {
            throw new InvalidInputException("--bleaching gives the last frame's weight, and there is no prior to weigh. Leave it out.");
        }

        RestoreOptions asked = options;
        var camera = new CameraSurvey(scene, options, part => Sample(part, asked), cancellation);
        options = camera.Options;
        var mapped = new MappedSample(camera.Sample, options);
        InputImages[] sample = mapped.Crops;
        options = sample[0].Variance is null ? options : OptionChecks.ForGivenVariance(options);
        Levels levels = CameraInspection.Measure(sample, options);

        // Negative counts rule out the plain likelihood.
        bool findsFloor = Scheme.For(options).ModelsTheCamera || levels.NegativeShare > 0;
        var survey = NoiseSurvey.Of(mapped.WithEvenNoise(), options, levels, cancellation);

        // A road that was subtracted as a stripe would no longer look like speckle.
        InputImages[] raw = camera.BlamesSensor ? camera.SampleWithOffsets() : sample;
        var speckle = new SpeckleInspection(raw, options, camera.BlamesSensor ? Levels.Measure(raw, options) : levels);

        // A weight that was given belongs to the noise that the plain estimate finds.
        bool choosesWeight = given.Weight is null && Scheme.For(options) is AdaptiveScheme;
        bool isAutomatic = choosesWeight && given.Prior is null;
        options = choosesWeight && speckle.FindsSpeckle ? options with { Noise = NoiseModel.Gamma } : options;
        Noise noise = NoiseEstimator.Estimate(survey, options, levels, findsFloor);
        if (noise.Model == NoiseModel.Gamma && asked.KnownNoise is null && camera.BlamesSensor)
        {
            return Survey(scene, given with { Noise = NoiseModel.Gamma }, cancellation);
        }

        options = SpeckleScheme.Chosen(options, noise, sample[0], isAutomatic);
        noise = options.Prior == Prior.Speckle ? speckle.Measured(noise) : noise;
        var recipe = new Recipe(noise.PinnedIn(options), noise, levels)
        {
            HasBackgroundImage = sample[0].Background is not null,
            IsLargePicture = scene.Shape is { Depth: 1, Count: >= PixelsOfLargePicture },
            Margin = Margins.Needed(options.VaryingPsf?.Widest ?? options.Psf),
        };
        recipe = recipe.WithWarning(speckle.Warning(noise.Model));
        (recipe, sample) = camera.FollowingBleaching(mapped.ApplyTo(camera.NotedIn(recipe)), sample);
        return CameraInspection.WithoutOutliers(recipe, sample);
    }

    private static int WantedPixels(Scene scene) => CropPixels * (scene.Shape.Depth > 1 ? 2 : 1);
}
