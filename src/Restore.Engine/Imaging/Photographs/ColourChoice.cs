using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>Decides whether the three channels of a scene are restored together.</summary>
internal static class ColourChoice
{
    private const string Topic = "colours";

    // Photographs have 0.5 to 0.9. Dyes have about 0.1, and 0.3 if they lie within the same cells.
    private const double LeastLikeness = 0.45;

    // A photograph taken at night stays under this.
    private const double PeakednessOfStars = 7;

    // The chromas would carry so much more variance from one channel into another. Under a blur none are formed.
    private const double MostNoiseRatio = 6;

    /// <param name="scene">The channels, frame after frame.</param>
    /// <param name="options">What is known.</param>
    /// <param name="tune">Makes the choices that the channels share.</param>
    public static Recipe Choose(Scene scene, RestoreOptions options, Func<RestoreOptions, Recipe> tune)
    {
        if (options.Colours == Colours.Together)
        {
            Recipe asked = tune(CheckedForTogether(options, scene.Shape));
            return asked.Noise.Model == NoiseModel.Gamma
                ? throw new InvalidInputException("--colours together is not for speckle. Leave it out, or name another --noise.")
                : asked with { Colours = Survey(scene, asked) };
        }

        Recipe recipe = tune(options);
        if (options.Colours == Colours.Apart)
        {
            return recipe;
        }

        if (Hindrance(scene.Shape, options, recipe) is { } hindrance)
        {
            return Pinned(recipe, Colours.Apart, hindrance);
        }

        ColourSurvey survey = Survey(scene, recipe);
        if (survey.Doubt > GuidedChannels.MostDoubt)
        {
            return Pinned(recipe, Colours.Apart, $"a channel is clipped or missing in {100 * survey.Doubt:F0}% of the picture");
        }

        if (recipe.Options.Psf is null && survey.NoiseRatio > MostNoiseRatio && survey.Likeness >= LeastLikeness)
        {
            return Pinned(recipe, Colours.Apart, "one channel is far noisier than another");
        }

        string reason = survey.IsGrey ? "the three channels are equal" : $"the channels' detail correlates by {survey.Likeness:F2}";
        return survey.IsGrey || survey.Likeness >= LeastLikeness
            ? Pinned(recipe with { Colours = survey }, Colours.Together, reason)
            : Pinned(recipe, Colours.Apart, reason);
    }

    private static RestoreOptions CheckedForTogether(RestoreOptions options, Shape shape)
    {
        if (!Refinement.Fits(shape))
        {
            throw new InvalidInputException(
                $"--colours together is for 2-D pictures of at least 16 x 16 pixels, not {shape}. Leave it out.");
        }

        if (options.Resolution is not null)
        {
            throw new InvalidInputException("--resolution draws each channel by itself. Leave out --colours together.");
        }

        RestoreOptions filled = Defaults.Filled(options, shape);
        return filled.Prior is Prior.Adaptive or Prior.Collaborative
            ? filled
            : throw new InvalidInputException(
                $"--colours together is for the adaptive and collaborative priors, not for {EnumNames.Of(filled.Prior!.Value)}. Leave it out.");
    }

    /// <summary>Why the channels stay apart however alike they are. Null if nothing says so.</summary>
    private static string? Hindrance(Shape shape, RestoreOptions options, Recipe recipe)
    {
        if (!Defaults.AreAllOpen(options) || options.Resolution is not null)
        {
            return "the options say how to restore each channel";
        }

        if (!Refinement.Fits(shape))
        {
            return shape.Depth > 1 ? "this is a stack" : "the picture is so small";
        }

        if (recipe.Noise.Model == NoiseModel.Gamma)
        {
            return "the noise is speckle";
        }

        bool isStarField = recipe.Options.Psf is not null && recipe.Levels.Peakedness >= PeakednessOfStars;
        return isStarField || recipe.Prior != Prior.Collaborative ? "stars keep their colours better that way" : null;
    }

    private static Recipe Pinned(Recipe recipe, Colours colours, string reason) =>
        (recipe with { Options = recipe.Options with { Colours = colours } })
            .WithFinding(Topic, $"{EnumNames.Of(colours)}, since {reason}");

    private static ColourSurvey Survey(Scene scene, Recipe recipe)
    {
        const int Count = Opponent.Channels;
        Scene corrected = recipe.Faults.WithoutOffsets(scene);
        Scene Channel(int channel) => new(scene.Shape, scene.Times, (time, region) => corrected.Read(time * Count + channel, region));
        InputImages[] SampleOf(int channel) =>
            Array.ConvertAll(Tuner.Sample(Channel(channel), recipe.Options), recipe.Faults.WithoutPadding);
        return ColourSurvey.Of([.. Enumerable.Range(0, Count).Select(SampleOf)], recipe);
    }
}
