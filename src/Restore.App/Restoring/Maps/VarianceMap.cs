using Restore.App.Options;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Restoring.Maps;

/// <summary>Each pixel's variance, from a file or from the input's own extension, whichever way that states it.</summary>
internal sealed class VarianceMap(AuxiliaryImage image, CompanionKind kind, Shape shape) : IDisposable
{
    private const string Role = "variance";

    // Bad pixels are rarer than this, and the edge of a footprint is shorter.
    private const double MostScatteredShare = 0.02;
    private const double SameGain = 0.01;

    // The square of an error in cgs units lies beyond float32.
    private readonly double unit = kind == CompanionKind.Deviation ? TypicalSquare(image, shape) : 1;

    /// <summary>What the variances that are read are to be multiplied by. Null if they are known only up to a factor.</summary>
    public double? Unit => kind == CompanionKind.Weight ? null : unit;

    public static VarianceMap? Open(RestorationRequest request, InputLayout input, ImageReader pixels, FileNotes notes)
    {
        string? source = request.Maps.Variance;
        if (MapRequest.FileOf(source) is { } path)
        {
            (FitsCompanion? named, AuxiliaryImage file) = CompanionChoice.OpenFile(path, Role, input, IsNoise, notes);
            notes.Findings.AddRange(named is null ? [] : [new(Role, $"in {Path.GetFileName(path)}, {Meaning(named)}")]);
            return new(file, named?.Kind ?? CompanionKind.Variance, input.Stored.Shape);
        }

        bool statesNoise = request.Options.KnownNoise is not null || request.Options.Fidelity != Fidelity.Likelihood;
        if (source is null && statesNoise)
        {
            if (CompanionChoice.Own(input, IsNoise) is { } unused)
            {
                Decline(unused, "the options state the noise or the fidelity", notes);
            }

            return null;
        }

        return CompanionChoice.OpenOwn(source, Role, input, IsNoise, notes) is (var own, var map)
            ? Judged(own, map, source, pixels, notes)
            : null;
    }

    public Volume Read(int time, int channel, Region region)
    {
        Volume values = image.Read(time, channel, region);
        foreach (ref float value in values.Pixels.AsSpan())
        {
            value = (float)(AsVariance(value, kind) / unit);
        }

        return values;
    }

    public void Dispose() => image.Dispose();

    private static double AsVariance(double value, CompanionKind kind) => kind switch
    {
        CompanionKind.Deviation => value * Math.Abs(value),
        CompanionKind.Variance => value,
        _ => 1 / value,
    };

    /// <summary>A power of two, so that dividing by it rounds nothing.</summary>
    private static double TypicalSquare(AuxiliaryImage deviations, Shape shape)
    {
        float[] values =
            [.. PixelSurvey.Bands(shape).SelectMany(band => deviations.ReadStored(0, 0, band).Pixels).Where(value => value > 0)];
        return values.Length == 0 ? 1 : Math.ScaleB(1, 2 * (int)values.Average(MathF.ILogB));
    }

    private static bool IsNoise(FitsCompanion companion) => companion.Kind != CompanionKind.Flags;

    private static string Meaning(FitsCompanion companion) => companion.Kind switch
    {
        CompanionKind.Deviation => $"the square of {companion.Name}",
        CompanionKind.Variance => $"the values of {companion.Name}",
        CompanionKind.InverseVariance => $"one over {companion.Name}",
        _ => $"one over {companion.Name}, scaled to the noise that is measured",
    };

    private static void Decline(FitsCompanion own, string reason, FileNotes notes) =>
        notes.Assume(Role, $"{own.Name} is not used, since {reason}", $"--variance {MapRequest.None}");

    private static VarianceMap? Judged(FitsCompanion own, AuxiliaryImage image, string? source, ImageReader pixels, FileNotes notes)
    {
        VarianceMap? map = null;
        try
        {
            if (source is null && Fault(own, image, pixels) is { } fault)
            {
                Decline(own, fault, notes);
                return null;
            }

            notes.Findings.Add(new(Role, Meaning(own)));
            notes.Assumed.AddRange(source is null ? [$"--variance {MapRequest.Own}"] : []);
            return map = new(image, own.Kind, pixels.Description.Shape);
        }
        finally
        {
            if (map is null)
            {
                image.Dispose();
            }
        }
    }

    /// <summary>Why an extension that nobody asked for had better be left alone; null if it is sound.</summary>
    private static string? Fault(FitsCompanion own, AuxiliaryImage image, ImageReader pixels)
    {
        long all = 0, emptyBeside = 0;
        List<double> perCount = [];
        foreach (Region band in PixelSurvey.Bands(pixels.Description.Shape))
        {
            float[] data = pixels.Read(0, 0, band).Pixels, values = image.ReadStored(0, 0, band).Pixels;
            foreach (int i in Enumerable.Range(0, data.Length).Where(i => float.IsFinite(data[i])))
            {
                all++;
                if (values[i] > 0)
                {
                    perCount.Add(AsVariance(values[i], own.Kind) / data[i]);
                }
                else if (i > 0 && values[i - 1] > 0)
                {
                    emptyBeside++;
                }
            }
        }

        if (perCount.Count == 0)
        {
            return all > 0 ? "it holds no positive values" : null;
        }

        // Leaving out every pixel that caught no photon would brighten the rest.
        double gain = perCount[perCount.Count / 2];
        bool followsCounts = perCount.TrueForAll(ratio => Math.Abs(ratio / gain - 1) < SameGain);
        bool isScattered = emptyBeside > (followsCounts ? 0 : MostScatteredShare * all);
        bool isWeight = own.Kind is CompanionKind.Weight or CompanionKind.InverseVariance;
        return isScattered && !isWeight ? "it is 0 on scattered pixels, as if made from few counts" : null;
    }
}
