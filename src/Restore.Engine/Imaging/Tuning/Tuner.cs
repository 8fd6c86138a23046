namespace Restore.Engine;

/// <summary>Makes every choice that the options leave open.</summary>
internal static class Tuner
{
    private const int CropPixels = 256 * 256;

    // Patches are matched and judged on the estimate, which had better be too smooth than too noisy.
    private const double PilotSmoothing = 1.25;

    // Richardson-Lucy may win on the bright objects only if it leaves the rest hardly noisier than a prior does.
    private const double MostNoiseForLucy = 1.02;

    // Negative speckle beyond this share is not rounding.
    private const double MostNegativeSpeckle = 0.01;

    /// <summary>The crops on which every choice for a scene is made.</summary>
    public static Exposure[] Sample(Scene scene, RestoreOptions options) => scene.Sample(CropPixels * (scene.Shape.Depth > 1 ? 2 : 1), options.Psf?.Shape ?? new(1, 1));

    /// <summary>The choices that need no trials: the sample, its levels and its noise.</summary>
    public static (Recipe Recipe, Exposure[] Sample) Survey(Scene scene, RestoreOptions options)
    {
        options = OptionChecks.Checked(options, scene.Shape);
        Exposure[] sample = Sample(scene, options);
        var levels = Levels.Measure(sample, options);
        if ((options.KnownNoise == NoiseModel.Gamma || options.Fidelity != Fidelity.Likelihood) && levels.NegativeShare > MostNegativeSpeckle)
        {
            throw new InvalidInputException(options.KnownNoise == NoiseModel.Gamma
                ? $"{levels.NegativeShare:P0} of the pixels are negative, which speckle cannot be. If they are decibels, convert them with 10^(dB/10)."
                : $"{levels.NegativeShare:P0} of the pixels are negative, where this fidelity is not defined. Use --fidelity likelihood.");
        }

        double lowest = options.Offset + options.Background;
        if (options.Saturation <= lowest || (lowest > 0 && IsBelow(sample, lowest)))
        {
            throw new InvalidInputException($"No pixel lies between the offset plus the background, {lowest}, and the saturation level. Check --offset, --background and --saturation.");
        }

        // A prior with a fixed formula goes with the plain likelihood, unless negative counts rule that out.
        bool adapts = (options.Prior ?? DefaultPrior(MethodOf(options), options)) is Prior.Adaptive or Prior.Collaborative;
        Noise noise = NoiseEstimator.Estimate(sample, options, levels, findsFloor: adapts || levels.NegativeShare > 0);
        Recipe recipe = new(Pinned(options, noise), noise, levels) { HasBackgroundImage = sample[0].Background is not null, Margin = Margins.Needed(options.Psf) };
        if (!adapts)
        {
            return (recipe, sample);
        }

        // One hot pixel would otherwise set the scale of everything.
        Exposure[] cleaned = [.. sample.Select(crop => Outliers.Remove(recipe, crop).Cleaned)];
        recipe = cleaned.SequenceEqual(sample) ? recipe : recipe with { Levels = Levels.Measure(cleaned, options), HasOutliers = true };
        return (recipe with { Options = recipe.Options with { Floor = options.Floor ?? Floors.Choose(recipe, cleaned) } }, sample);
    }

    public static Recipe Choose(Scene scene, RestoreOptions options, Backend backend, Watch watch)
    {
        (Recipe open, Exposure[] sample) = Survey(scene, options);
        options = open.Options;
        Exposure[] crops = ForTrials(sample, scene);
        var trials = new Trials(crops, crops[0].Shape == scene.Shape, open.Noise, backend, watch);
        bool methodIsOpen = options.Solver.Method is null or "auto";
        string method = MethodOf(options);
        Prior prior = options.Prior ?? DefaultPrior(method, options);
        Recipe recipe = Stopping.Apply(open.With(method, prior, prior == Prior.None ? null : options.Weight));
        if (prior == Prior.None)
        {
            return options.Solver.Iterations is null ? StoppedEarly(recipe, trials.BestStop(recipe).Iterations, options.Solver.Tolerance)
                : options.Strength == 1 ? recipe
                : throw new InvalidInputException("With no prior, --strength scales the number of iterations. Give it or --iterations, not both.");
        }

        if (options.Weight is not null)
        {
            return recipe;
        }

        (double weight, Score score) = trials.BestWeight(Stopping.ForTrials(recipe), Guess(recipe));
        if (methodIsOpen && !open.HasOutliers && options is { Prior: null, Psf: not null, Fidelity: Fidelity.Likelihood, Solver: { Given: Takes.Nothing, Iterations: null } })
        {
            // Sparse, bright objects under a wide blur come back faster by multiplying than by splitting.
            Recipe lucy = open.With(MethodTable.FastLucy, Prior.None);
            (int iterations, Score lucyScore) = trials.BestStop(lucy);
            if (lucyScore.Main < score.Main && lucyScore.Even < MostNoiseForLucy * score.Even)
            {
                return StoppedEarly(lucy, iterations, options.Solver.Tolerance);
            }
        }

        prior = options.Prior is null && recipe.Adapts && Refinement.Fits(scene.Shape) ? Prior.Collaborative : prior;
        recipe = recipe.With(method, prior, NoiseEstimator.Round(weight * options.Strength * (prior == Prior.Collaborative ? PilotSmoothing : 1)));
        return recipe with { Options = recipe.Options with { Strength = 1 } };
    }

    private static bool IsBelow(Exposure[] sample, double level) =>
        sample.Any(crop => crop.Pixels.Pixels.Any(pixel => pixel < level)) && !sample.Any(crop => crop.Pixels.Pixels.Any(pixel => pixel >= level));

    private static RestoreOptions Pinned(RestoreOptions options, Noise noise) => options with
    {
        Noise = noise.Model,
        Gain = noise.Model == NoiseModel.Poisson ? noise.Gain : null,
        ReadNoise = noise.Model == NoiseModel.Poisson ? noise.ReadNoise : null,
        Looks = noise.Model == NoiseModel.Gamma ? noise.Looks : null,
        Sigma = noise.Model == NoiseModel.Gaussian ? noise.Sigma : null,
    };

    /// <summary>Without a prior, fewer iterations are what smooths, so the strength divides them.</summary>
    private static Recipe StoppedEarly(Recipe recipe, int iterations, double? tolerance) =>
        (recipe with { Options = recipe.Options with { Strength = 1 } }).WithStop(Math.Max(1, (int)Math.Round(iterations / Math.Sqrt(recipe.Options.Strength))), tolerance ?? 0);

    private static string MethodOf(RestoreOptions options) =>
        options.Solver.Method is { } named and not "auto" ? named
        : options.Solver.Entropy is not null ? "bregman-forward-backward"
        : options.Solver.Activation is not null ? "primal-dual"
        : options is { Prior: Prior.None, Fidelity: Fidelity.Likelihood, Solver.Given: Takes.Nothing } ? MethodTable.FastLucy
        : MethodTable.Ppxa;

    /// <summary>The best prior that a method can take.</summary>
    public static Prior DefaultPrior(string method, RestoreOptions options) => method switch
    {
        MethodTable.Lucy or MethodTable.FastLucy => options.Weight > 0
            ? throw new InvalidInputException($"{method} has no prior for --weight to weigh. Leave it out, or use --method ppxa.")
            : Prior.None,
        "douglas-rachford" or "peaceman-rachford" or "proximal-point" or "bregman-proximal-point" => Prior.L2,
        _ when method.EndsWith("forward-backward", StringComparison.Ordinal) => Prior.HuberTv,
        _ => options.Fidelity == Fidelity.Likelihood && method == MethodTable.Ppxa ? Prior.Adaptive : Prior.TvHessian,
    };

    /// <summary>A weight near the best for most images, where the search begins.</summary>
    private static double Guess(Recipe recipe)
    {
        // The other fidelities are, near their minimum, the likelihood times this.
        double fit = recipe.Options.Fidelity == Fidelity.Likelihood ? 1
            : recipe.Noise.Variance(recipe.Typical) / Math.Pow(recipe.Typical, recipe.Options.Fidelity == Fidelity.Burg ? 2 : 1);
        return fit * recipe.Prior switch
        {
            Prior.L2 => 0.5 / (recipe.Scale * recipe.Scale),
            Prior.L1 or Prior.Entropy => 1 / recipe.Scale,
            _ => (recipe.Options.Psf is null ? 0.7 : Math.Min(0.7, 0.4 * Math.Sqrt(recipe.Deviation / recipe.Contrast))) / recipe.Deviation,
        };
    }

    /// <summary>Crops that make up at most an eighth of the scene, or one: from the half with most contrast, where the settings matter.</summary>
    private static Exposure[] ForTrials(Exposure[] sample, Scene scene)
    {
        int count = (int)Math.Clamp(scene.Shape.Count * scene.Frames / sample[0].Shape.Count / 8, 1, 4);
        Exposure[] ranked = [.. sample.OrderByDescending(crop => Levels.Measure([crop], new()).Spread)];
        return [.. Enumerable.Range(0, count).Select(i => ranked[i * ranked.Length / 2 / count])];
    }
}
