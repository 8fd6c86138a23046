using System.Runtime.CompilerServices;
using Restore.App.Options;
using Restore.Engine.Imaging;
using Restore.Formats;
using Restore.Formats.Samples;
using Restore.Kernels.Lanes;

namespace Restore.App.Restoring;

/// <summary>The way from a file's values to those that are restored, and back. This one changes nothing.</summary>
internal class TransferCurve
{
    private const string Topic = "transfer";

    /// <summary>What is assumed of the input, if the user did not state it.</summary>
    public IReadOnlyList<Finding> Findings { get; private set; } = [];

    /// <summary>The option that would state it.</summary>
    public IReadOnlyList<string> Assumed { get; private set; } = [];

    public bool DecodesByAssumption => this is SrgbCurve && Assumed.Count > 0;

    public static TransferCurve For(string path, ImageDescription image, RestorationRequest request, bool isBlurred, bool actsOnStored = false)
    {
        bool isAssumed = request.Transfer is null && image.IsSrgb;
        string? hindrance = actsOnStored ? "the blur fits the stored values better than the light" : Hindrance(request, isBlurred);
        Transfer transfer = request.Transfer ?? (isAssumed && hindrance is null ? Transfer.Srgb : Transfer.Linear);
        double white = image.Saturation ?? (request.Options.Saturation is < double.PositiveInfinity and > 0 and var given ? given : 1);
        TransferCurve curve = transfer == Transfer.Srgb ? new SrgbCurve(path, white, image.SampleType) : new TransferCurve();
        if (isAssumed)
        {
            curve.Assumed = [$"--transfer {EnumNames.Of(transfer)}"];
            curve.Findings = [new(Topic, hindrance is null ? "sRGB: decoded to light, restored, and encoded again" : $"sRGB, restored as stored, since {hindrance}")];
        }

        return curve;
    }

    /// <summary>It may change the image that is given.</summary>
    public virtual Volume ToLight(Volume stored) => stored;

    public virtual Volume ToStored(Volume light) => light;

    /// <summary>The options with what was measured on stored values turned into light.</summary>
    public virtual RestoreOptions InLight(RestoreOptions options) => options;

    private static string? Hindrance(RestorationRequest request, bool isBlurred)
    {
        if (!isBlurred)
        {
            return "there is no blur";
        }

        bool describesStored = request.Options is not { Offset: 0, Background: 0, KnownNoise: not NoiseModel.Gamma }
            || (request.BackgroundFile ?? request.Maps.Flat ?? MapRequest.FileOf(request.Maps.Variance)) is not null;
        return describesStored ? "the options describe the stored values" : null;
    }

    private sealed class SrgbCurve(string path, double white, SampleType type) : TransferCurve
    {
        // A restored highlight may be brighter than white, but values this far above it have another white.
        private const double MostOverWhite = 8;

        private const int Steps = 4096;

        private static readonly float[] EncodedOfRoot =
            [.. Enumerable.Range(0, Steps + 2).Select(step => (float)Srgb.Encode(Math.Pow((double)step / Steps, 2)))];

        private readonly float[] lightOfWhole = type is SampleType.UInt8 or SampleType.UInt16
            ? [.. Enumerable.Range(0, (int)white + 1).Select(value => Light(value, white))]
            : [];

        [MethodImpl(Compilation.Hot)]
        public override Volume ToLight(Volume stored)
        {
            foreach (ref float pixel in stored.Pixels.AsSpan())
            {
                int whole = float.ConvertToIntegerNative<int>(pixel);
                pixel = whole == pixel && (uint)whole < lightOfWhole.Length ? lightOfWhole[whole] : Checked(pixel);
            }

            return stored;
        }

        [MethodImpl(Compilation.Hot)]
        public override Volume ToStored(Volume light)
        {
            var stored = new Volume(light.Shape);
            float shrink = (float)(1 / white);
            for (int i = 0; i < light.Pixels.Length; i++)
            {
                stored.Pixels[i] = (float)white * Encoded(light.Pixels[i] * shrink);
            }

            return stored;
        }

        /// <summary>sRGB evens out the noise of photons, so decoding brings it back, whatever a few dark blocks may suggest.</summary>
        public override RestoreOptions InLight(RestoreOptions options) => options with
        {
            Saturation = options.Saturation is { } top ? Light(top, white) : null,
            IsDecoded = true,
            FindsPileUp = false,
            Noise = options.KnownNoise ?? NoiseModel.Poisson,
        };

        /// <summary>Over the root of the light the curve is nearly straight, so a table is as good as the power, and far quicker.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static float Encoded(float light)
        {
            if (light is not (> 0 and < 1))
            {
                return light == 1 ? 1 : (float)Srgb.Encode(light);
            }

            float place = MathF.Sqrt(light) * Steps;
            int below = float.ConvertToIntegerNative<int>(place);
            return float.Lerp(EncodedOfRoot[below], EncodedOfRoot[below + 1], place - below);
        }

        private static float Light(double value, double white) => (float)(white * Srgb.Decode(value / white));

        private float Checked(float pixel) => pixel > MostOverWhite * white
            ? throw new InvalidInputException(
                $"{path} holds {pixel}, but --transfer srgb takes white to be {white}. Give its white as --saturation.")
            : Light(pixel, white);
    }
}
