using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.NoiseEstimation;

namespace Restore.Engine.Imaging.Speckle;

/// <summary>Finds out whether a sample is speckle, and whether it is stored as the options say.</summary>
internal sealed class SpeckleInspection
{
    private const string DecibelWarning =
        "The pixels look like decibels of speckled intensity. Taken as they are, they come out up to 2.5 dB too low. Add --decibels.";

    private const string AmplitudeWarning =
        "The pixels look like amplitudes of speckle. Taken as they are, they come out up to 1 dB too low. Add --amplitude.";

    private const double MostLooksMismatch = 2.5;

    // Texture passes for speckle, so only speckle as strong as this contradicts the looks that were given.
    private const double MostLooksBeyondTexture = 6;

    private readonly InputImages[] sample;
    private readonly RestoreOptions options;
    private readonly Levels levels;
    private readonly SpeckleSurvey? survey;
    private readonly SpeckleSigns? signs;

    public SpeckleInspection(InputImages[] sample, RestoreOptions options, Levels levels)
    {
        this.sample = sample;
        this.options = options;
        this.levels = levels;
        survey = MayBeSpeckle ? SpeckleSurvey.Of(sample, options.Signal) : null;
        signs = SpeckleSigns.Of(survey, levels);
    }

    /// <summary>Whether the noise is surely speckle, be it of intensities or of amplitudes.</summary>
    public bool FindsSpeckle => levels.NegativeShare <= CameraInspection.MostNegativeSpeckle
        && signs is { FitIntensity: true, RuleOutPhotons: true } or { FitAmplitude: true, RuleOutPhotons: true };

    private bool MayBeSpeckle => options is { KnownNoise: null or NoiseModel.Gamma, Floor: null };

    /// <summary>Null unless the pixels contradict what the options say of them.</summary>
    /// <param name="model">The noise that was given or found.</param>
    public string? Warning(NoiseModel model) => (options.IsCoded ? WarningOfWrongCode() : WarningOfMissingCode(model)) ?? WarningOfLooks();

    /// <summary>
    /// Gamma noise with its grain. Blocks of 8 pixels see white speckle best among detail, and miss most of a coarse one.
    /// </summary>
    public Noise Measured(Noise byBlocks)
    {
        if (survey is null)
        {
            return byBlocks with { Grain = SpeckleGrain.Modelled(byBlocks) };
        }

        SpeckleGrain grain = survey.Grain;
        bool blocksServe = grain.Area == 1 && byBlocks.CorrelationArea == 1;
        return byBlocks with
        {
            Looks = options.Looks ?? (blocksServe ? byBlocks.Looks : NoiseEstimator.Round(survey.Looks)),
            CorrelationY = grain.At(1, 1),
            CorrelationX = grain.At(2, 1),
            Grain = grain,
        };
    }

    private string? WarningOfMissingCode(NoiseModel model)
    {
        if (!MayBeSpeckle || signs is { FitIntensity: true })
        {
            return null;
        }

        if (signs is { FitAmplitude: true } && (signs.RuleOutPhotons || model == NoiseModel.Gamma))
        {
            return AmplitudeWarning;
        }

        bool isInRange = Math.Abs(levels.Mean) + levels.Spread < DecibelScale.Range;
        RestoreOptions declared = options with { Decibels = true };
        return isInRange && SpeckleSigns.Of(SpeckleSurvey.Of(sample, declared.Signal), levels) is { FitDecibels: true } ? DecibelWarning : null;
    }

    private string? WarningOfWrongCode()
    {
        if (signs is { FitIntensity: true })
        {
            return null;
        }

        RestoreOptions plain = options with { Amplitude = false, Decibels = false };
        return SpeckleSigns.Of(SpeckleSurvey.Of(sample, plain.Signal), levels) switch
        {
            { FitIntensity: true } => $"The pixels look like intensities of speckle. Leave out {(options.Decibels ? "--decibels" : "--amplitude")}.",
            { FitAmplitude: true } when options.Decibels => "The pixels look like amplitudes of speckle. Use --amplitude, not --decibels.",
            _ => null,
        };
    }

    private string? WarningOfLooks()
    {
        if (options is not { Looks: { } given, Psf: null } || survey is not { Looks: var found })
        {
            return null;
        }

        bool isFainter = found > MostLooksMismatch * given;
        bool isStronger = found < Math.Min(given / MostLooksMismatch, MostLooksBeyondTexture);
        return isFainter || isStronger ? $"The number of looks seems to be about {found:0.#}, and not {given}. Check --looks and --noise." : null;
    }
}
