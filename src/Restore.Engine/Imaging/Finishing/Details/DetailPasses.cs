using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>One search of every slice, whose detections compete with one another.</summary>
internal abstract class DetailPass
{
    public abstract void Search(SliceSearch search, Slices slices, int z);

    protected static Detector[] Detectors(IEnumerable<Template> templates, Noise noise, int slices = 1)
    {
        double independentSlices = slices * slices / noise.Grain!.Overlap(0, slices);
        return [.. templates.Select(template => new Detector(template, noise.Grain, noise.Looks * independentSlices))];
    }
}

/// <summary>Searches the ratio as it is.</summary>
internal sealed class PlainPass(IEnumerable<Template> templates, Noise noise) : DetailPass
{
    private readonly Detector[] detectors = Detectors(templates, noise);

    public override void Search(SliceSearch search, Slices slices, int z) => search.Find(search.Ratios, detectors);
}

/// <summary>Seeks lines in each slice of a stack, and in the mean of the slices around it, where a sheet is plainer.</summary>
internal sealed class SheetPass(Noise noise, int depth) : DetailPass
{
    private const int MostSlices = 5;

    private readonly int thickness = Math.Min(depth, MostSlices);
    private readonly Detector[] lines = Detectors(Templates.Lines(noise.Grain!), noise);
    private readonly Detector[] sheets = Detectors(Templates.Lines(noise.Grain!), noise, Math.Min(depth, MostSlices));
    private readonly double looksOfPixel = noise.Looks / noise.CorrelationArea;

    [MethodImpl(Compilation.Hot)]
    public override void Search(SliceSearch search, Slices slices, int z)
    {
        float[] mean = search.OtherRatios, ratios = search.Scratch;
        Array.Clear(mean);
        int first = Math.Clamp(z - thickness / 2, 0, depth - thickness);
        float share = 1f / thickness;
        for (int other = first; other < first + thickness; other++)
        {
            slices.ReadRatio(other, ratios);
            for (int i = 0; i < mean.Length; i++)
            {
                mean[i] += share * ratios[i];
            }
        }

        search.Find(mean, sheets, IfInSlice);
        search.Find(search.Ratios, lines);
    }

    /// <summary>
    /// A sheet is believed as far as this slice, too, is likelier with it than without. It takes the slice's own level as
    /// far as that differs.
    /// </summary>
    private Detection IfInSlice(Detection sheet, int pixels, float ownRatio)
    {
        double looks = looksOfPixel * pixels;
        double overSheet = ownRatio * Math.Exp(-sheet.LogRatio);
        double support = looks * (ownRatio - overSheet - sheet.LogRatio);
        double misfit = looks * (overSheet - 1 - Math.Log(overSheet));
        return sheet with
        {
            Belief = sheet.Belief * (float)Math.Clamp(support, 0, 1),
            LogRatio = sheet.LogRatio + (float)(Math.Log(overSheet) * misfit / (misfit + 1)),
        };
    }
}

/// <summary>
/// Smoothing leaves a low hump of a ship, and what that lacks does not stand out. So this pass seeks targets
/// against the ground around them, and gives them their level.
/// </summary>
internal sealed class GroundPass(Noise noise) : DetailPass
{
    // Natural logarithms of 3 and 6.7. What is fainter over its ground is texture, and is better left smoothed.
    private const float LeastContrast = 1.1f, FullContrast = 1.9f;

    // Speckle alone leaves a misfit of a half.
    private const double MisfitOfHalfShare = 1;

    private readonly Detector[] detectors = Detectors(Templates.BrightTargets(noise.Grain!, Math.Exp(LeastContrast)), noise);

    [MethodImpl(Compilation.Hot)]
    public override void Search(SliceSearch search, Slices slices, int z)
    {
        float[] estimate = search.Scratch, ground = search.OtherRatios, ratios = search.Ratios;
        slices.ReadLogarithm(z, estimate);
        estimate.CopyTo(ground, 0);
        Opening.Apply(ground, slices.Frame.Width, Templates.LargestTarget(noise.Grain!, 1), Templates.LargestTarget(noise.Grain!, 2));
        float[] overGround = ground;
        for (int i = 0; i < overGround.Length; i++)
        {
            float hump = estimate[i] - ground[i];
            overGround[i] = hump > 0 ? (1 + ratios[i]) * MathF.Exp(hump) - 1 : ratios[i];
        }

        search.Find(overGround, detectors, ByWhatIsMissing);
    }

    /// <summary>A target that has nearly its level already would gain only its own speckle.</summary>
    private Detection ByWhatIsMissing(Detection target, int pixels, float ownRatio)
    {
        double misfit = noise.Looks * Math.Max(1, pixels / noise.CorrelationArea) * (ownRatio - 1 - Math.Log(ownRatio));
        double share = misfit * misfit / (misfit * misfit + MisfitOfHalfShare * MisfitOfHalfShare);
        return target with
        {
            LogRatio = (float)(share * Math.Log(ownRatio)),
            Belief = target.Belief * Math.Clamp((target.LogRatio - LeastContrast) / (FullContrast - LeastContrast), 0, 1),
        };
    }
}
