using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Camera;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Speckle;

/// <summary>
/// What tells speckle from a camera's noise: it is as strong in the dark as in the light, and it is skewed in its own way. The power
/// of the pixels whose noise has no skew is about 1/3 for speckle, 2/3 for its amplitude and for photons, and 1 for Gaussian noise.
/// </summary>
internal sealed class SpeckleSigns
{
    private const double Root = 1.0 / 3;

    // Bounds on that power. Subtracting a receiver's noise raises it.
    private const double LeastOfIntensity = 0.21, MostOfIntensity = 0.44, MostOfAmplitude = 0.95;
    private const double MostErrorOfIntensity = 0.08, MostErrorOfAmplitude = 0.05, Certainty = 2.5;

    // Fainter speckle has too little skew to go by. An amplitude varies as an intensity of four times its looks does.
    private const double LeastLooks = 0.5, MostLooks = 30, MostLooksOfAmplitude = 4 * MostLooks;

    // Photon noise doubles its contrast where the brightness halves. The brightest windows may all be full of buildings.
    private const double LeastTellingRange = 2, MostUnevenness = 1.6, MostOfTown = 3;

    // Photons are not correlated, so with a grain less range will do, if the contrast does not fall over it.
    private const double LeastRangeWithGrain = 1.2, LeastGrainArea = 2;

    // At one brightness, a camera with an offset can mimic all but the strongest speckle, and the amplitude of one look.
    private const double MostLooksAtOneBrightness = 6, LeastLooksOfRayleigh = 3.3, MostLooksOfRayleigh = 4, MostPowerOfRayleigh = 0.62;

    // A scene with so little more variance than its noise is flat.
    private const double MostVarianceIfFlat = 1.2;

    // Few photons are often equal, and so are the dark pixels of a photograph.
    private const double MostTies = 0.04;

    // A point target counts for no more than so many deviations.
    private const double MostDeviations = 4;

    // The darkest, the middle and the brightest windows, as shares of all.
    private static readonly (double From, double To)[] Groups = [(0, 0.15), (0.35, 0.65), (0.85, 1)];

    private readonly SpeckleSurvey survey;
    private readonly Levels levels;
    private readonly double range, ties, power, powerError;
    private readonly bool isEven, contrastFalls;

    private SpeckleSigns(SpeckleSurvey survey, Levels levels)
    {
        this.survey = survey;
        this.levels = levels;
        SpeckleWindow[] ranked = [.. survey.Windows.OrderBy(window => window.Brightness)];
        SpeckleWindow[] Members((double From, double To) group) =>
            ranked[(int)(group.From * ranked.Length)..(int)Math.Ceiling(group.To * ranked.Length)];
        SpeckleWindow[][] groups = Array.ConvertAll(Groups, Members);
        double ContrastOf(SpeckleWindow window) => window.Contrast(1, survey.FreeLag(1)) + window.Contrast(2, survey.FreeLag(2));
        double[] contrasts = Array.ConvertAll(groups, group => SpeckleSurvey.Quantile(group.Select(ContrastOf), 0.25));
        range = groups[^1][groups[^1].Length / 2].Brightness / groups[0][groups[0].Length / 2].Brightness;
        double allowed = range >= LeastTellingRange ? Math.Min(MostUnevenness, Math.Sqrt(range)) : MostUnevenness;
        isEven = contrasts[0] < allowed * contrasts.Min() && contrasts.Max() < MostOfTown * contrasts.Min();
        contrastFalls = contrasts[1] > Math.Sqrt(Math.Sqrt(range)) * contrasts[^1];
        ties = survey.Even.Average(window => window.Ties);

        (double variation, double skewness) = MomentsOfRoot(survey);
        power = Root * (1 - skewness / (3 * variation));

        // Windows and their triples overlap. The divisor matches the scatter on simulated speckle.
        double samples = survey.Even.Sum(window => window.Values.Length) / (2 * survey.Grain.Area + 4);
        powerError = Root * Math.Sqrt(6 / samples) / (3 * variation);
    }

    public bool FitIntensity => isEven && survey.Looks < MostLooks && power is > LeastOfIntensity and < MostOfIntensity;

    public bool FitAmplitude => isEven && power is >= MostOfIntensity and < MostOfAmplitude && power - Certainty * powerError > Root;

    /// <summary>For pixels that were read as decibels. Gaussian noise then has the power 0.</summary>
    public bool FitDecibels => FitIntensity && power > 2 * Certainty * powerError;

    public bool RuleOutPhotons =>
        ties < MostTies && powerError < (FitIntensity ? MostErrorOfIntensity : MostErrorOfAmplitude) && (RangeTells || SkewTells);

    private bool HasGrain => survey.Grain.Area >= LeastGrainArea;

    private bool RangeTells => range >= LeastTellingRange || (range >= LeastRangeWithGrain && HasGrain && !contrastFalls);

    private bool SkewTells
    {
        get
        {
            if (!FitIntensity)
            {
                return survey.Looks is > LeastLooksOfRayleigh and < MostLooksOfRayleigh && power < MostPowerOfRayleigh;
            }

            bool isFlat = Math.Pow(levels.Spread / levels.Mean, 2) < MostVarianceIfFlat / survey.Looks;
            return isFlat || HasGrain || survey.Looks < MostLooksAtOneBrightness;
        }
    }

    /// <summary>Null if the noise is too faint or too strong to be judged.</summary>
    public static SpeckleSigns? Of(SpeckleSurvey? survey, Levels levels) =>
        survey is { Looks: > LeastLooks and < MostLooksOfAmplitude } ? new(survey, levels) : null;

    /// <summary>
    /// From the cumulants of three pixels that are as near as they can be without sharing speckle, and so share their
    /// brightness.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    private static (double Variation, double Skewness) MomentsOfRoot(SpeckleSurvey survey)
    {
        // The cube root of speckle has a third of its deviation.
        float highest = (float)(1 + MostDeviations * Root / Math.Sqrt(survey.Looks));
        int side = survey.Even[0].Side, down = survey.FreeLag(1), across = survey.FreeLag(2);
        float[] roots = new float[side * side];
        double squares = 0, cubes = 0, total = 0, count = 0;
        foreach (SpeckleWindow window in survey.Even)
        {
            for (int i = 0; i < roots.Length; i++)
            {
                roots[i] = Math.Min(MathF.Cbrt(window.Values[i]), highest);
            }

            for (int y = 0; y + down < side; y++)
            {
                for (int i = y * side; i + across < (y + 1) * side; i++)
                {
                    float mean = (roots[i] + roots[i + across] + roots[i + down * side]) / 3;
                    float a = roots[i] - mean, b = roots[i + across] - mean, c = roots[i + down * side] - mean;
                    squares += (a * a + b * b + c * c) / 2;
                    cubes += 1.5f * (a * a * a + b * b * b + c * c * c);
                    total += mean;
                    count++;
                }
            }
        }

        double deviation = Math.Sqrt(squares / count);
        return (deviation * count / total, cubes / count / Math.Pow(deviation, 3));
    }
}
