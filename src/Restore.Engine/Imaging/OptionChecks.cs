using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging;

/// <summary>Refuses options that make no sense, alone or together, before any long work.</summary>
internal static class OptionChecks
{
    public const string DecibelsWithLevels = "--offset and --background cannot be subtracted from decibels. Leave them out, or give intensities.";

    private const double SumTolerance = 1e-6;

    /// <summary>Returns the options with the PSF scaled to sum to 1, or dropped if it is a single pixel.</summary>
    public static RestoreOptions Checked(RestoreOptions options, Shape shape)
    {
        Level(options.Gain, "--gain", NoiseModel.Poisson, options);
        Level(options.Looks, "--looks", NoiseModel.Gamma, options);
        Level(options.Sigma, "--sigma", NoiseModel.Gaussian, options);
        Level(options.ReadNoise == 0 ? null : options.ReadNoise, "--read-noise", NoiseModel.Poisson, options);
        Level(options.Amplitude ? 1 : null, "--amplitude", NoiseModel.Gamma, options);
        Level(options.Decibels ? 1 : null, "--decibels", NoiseModel.Gamma, options);
        Refuse(options is { Decibels: true, Amplitude: true },
            "Give --decibels or --amplitude, not both. 20 log10 of an amplitude is 10 log10 of its intensity, and needs only --decibels.");
        Refuse(options.Decibels && (options.Offset != 0 || options.Background != 0), DecibelsWithLevels);
        Require.NotNegative(options.Weight ?? 0, "--weight");
        Require.Positive(options.LastWeight ?? 1, "--bleaching");
        Require.Positive(options.Strength, "--strength");
        Require.NotNegative(options.Renewals ?? 0, "--renewals");
        Require.NotNegative(options.Background, "--background");
        Require.NotNegative(options.Solver.Tolerance ?? 0, "--tolerance");
        Require.NotNegative(options.Solver.Iterations ?? 0, "--iterations");

        float levels = (float)(options.Offset + options.Background + (options.Floor ?? 0));
        Refuse(!float.IsFinite(levels) || double.IsNaN(options.Saturation ?? 0),
            "--offset, --background, --floor and --saturation must be numbers below 3e38.");
        bool takesFloor = options.KnownNoise != NoiseModel.Gamma && options.Fidelity == Fidelity.Likelihood;
        Refuse(options.Floor is not null && !takesFloor, "--floor is for Poisson and Gaussian likelihoods.");
        Refuse(options.Weight is not null && options.Strength != 1,
            "--strength scales the automatic weight. Give it or --weight, not both.");
        Refuse(options.Weight > 0 && options.Prior == Prior.None, "--weight has nothing to weigh with --prior none.");
        Refuse(options.Prior == Prior.Collaborative && (shape.Depth > 1 || options.Fidelity != Fidelity.Likelihood),
            "The collaborative prior is for 2-D images and the likelihood. Use --prior adaptive.");
        Refuse(options.Resolution is not (null or (>= Resolution.LeastFwhm and <= Resolution.MostFwhm)),
            $"--resolution is a width in pixels, from {Resolution.LeastFwhm} to {Resolution.MostFwhm}.");
        Refuse(options.Solver.Steps is not null, "A sequence of steps is for a problem. Give an image one step.");
        HasShape(options.BackgroundImage, "background", shape);
        HasShape(options.StartImage, "start", shape);
        HasShape(options.VarianceImage, "variance", shape);
        HasShape(options.MaskImage, "mask", shape);
        HasShape(options.FlatImage, "flat", shape);
        if (options.Solver.Method is not (null or "auto"))
        {
            MethodTable.Named(options.Solver.Method);
        }

        Refuse(options is { VaryingPsf: not null, Boundary: Boundary.Periodic }, "A PSF that varies is not periodic. Use --boundary open.");
        Refuse(options is { VaryingPsf: not null, Prior: Prior.Collaborative or Prior.Speckle },
            "The collaborative and speckle priors need one PSF for the whole image. Use --prior adaptive.");
        Volume? psf = (options.VaryingPsf?.Sharpest ?? options.Psf) is { } given ? Normalised(given, shape) : null;
        return options with { Psf = psf, VaryingPsf = psf is null ? null : options.VaryingPsf };
    }

    /// <summary>A variance for each pixel says all about the noise, which is then Gaussian.</summary>
    public static RestoreOptions ForGivenVariance(RestoreOptions options)
    {
        if (options.KnownNoise is { } model and not NoiseModel.Gaussian)
        {
            throw new InvalidInputException(
                $"--variance describes gaussian noise, but the other options say {EnumNames.Of(model)}. Leave out one or the other.");
        }

        Refuse(options.Fidelity != Fidelity.Likelihood,
            $"--fidelity {EnumNames.Of(options.Fidelity)} cannot take --variance. Use --fidelity likelihood.");
        return options with { Noise = NoiseModel.Gaussian };
    }

    private static void HasShape(Volume? image, string role, Shape shape) =>
        Refuse(image is not null && image.Shape != shape, $"The {role} must have the image's shape, {shape}.");

    private static Volume? Normalised(Volume psf, Shape shape)
    {
        double sum = PsfGrid.Sum(psf);
        bool hasPositiveSum = sum > 0 && double.IsFinite(sum);
        Refuse(!hasPositiveSum || psf.Pixels.AsSpan().IndexOfNegative() >= 0,
            "The PSF must have no negative or NaN values, and a positive sum.");
        Refuse(psf.Shape.Rank > shape.Rank, $"The PSF is 3-D ({psf.Shape}), but the image is 2-D.");
        if (psf.Shape.Count == 1)
        {
            return null;
        }

        return Math.Abs(sum - 1) < SumTolerance ? psf : PsfGrid.Scale(new(psf.Shape, [.. psf.Pixels]), 1 / sum);
    }

    private static int IndexOfNegative(this Span<float> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] < 0)
            {
                return i;
            }
        }

        return -1;
    }

    private static void Level(double? value, string name, NoiseModel model, RestoreOptions options)
    {
        if (value is { } given)
        {
            Require.Positive(given, name);
            Refuse(options.KnownNoise != model,
                $"{name} describes {EnumNames.Of(model)} noise, but the other options say {EnumNames.Of(options.KnownNoise!.Value)}.");
        }
    }

    private static void Refuse(bool condition, string message)
    {
        if (condition)
        {
            throw new InvalidInputException(message);
        }
    }
}
