using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>
/// Restores each channel by a short run that starts from the restored luminance, tinted. Unlike a chroma, a channel is positive,
/// and has its own noise, clipping and gaps, which matters under a blur.
/// </summary>
internal sealed class GuidedChannels(Recipe recipe, Backend backend, RunMonitor monitor)
{
    /// <summary>With more of the luminance in doubt than this, it is no guide.</summary>
    public const double MostDoubt = 0.2;

    // A channel's share of the iterations. A longer run than that gains from renewing its weights.
    private const double ShareOfIterations = 0.67, ShareOnLargePicture = 0.24, ShareWorthRenewal = 0.5;

    // The luminance and the channels' mean err in different ways, so a mix beats either.
    private const float LuminanceShare = 0.7f;

    // Light under this share of the noise has no colour that could be told.
    private const double FaintShare = 0.3;

    private readonly float floor = (float)recipe.Floor;
    private readonly float dark = (float)(recipe.Options.Offset + recipe.Options.Background + recipe.Floor);
    private readonly float faint = (float)(FaintShare * Math.Sqrt(recipe.TypicalVariance));

    /// <summary>Red, green and blue.</summary>
    public Volume[] Colours(Volume luminance, Volume trust, InputImages[] inputs)
    {
        Volume[] starts = Array.ConvertAll(inputs, Smoothed);
        Tint(starts, luminance, trust.Pixels);
        Recipe brief = Brief();
        Volume[] colours = [.. inputs.Zip(starts, (each, start) => Solve(brief, each with { Start = start }))];
        Match(colours, luminance, trust.Pixels);
        for (int channel = 0; channel < colours.Length && !recipe.Options.FillGaps; channel++)
        {
            recipe.Faults.Padding?.PutBack(inputs[channel].Pixels, colours[channel], recipe.Options);
        }

        return colours;
    }

    private static Volume Smoothed(InputImages inputs)
    {
        var image = new Volume(inputs.Shape, [.. inputs.Pixels.Pixels]);
        Gaps.Fill(image, 0);
        Scales.Smooth(image, passes: 1);
        return image;
    }

    /// <summary>A short run with no patch filter, since the luminance has had that.</summary>
    private Recipe Brief()
    {
        Recipe brief = recipe.With(recipe.Method, Prior.Adaptive) with { StartsSharp = true };
        if (recipe.Options.Solver.Tolerance > 0)
        {
            return brief;
        }

        // Where the luminance is in doubt, the channel has all the way to go.
        double least = recipe.IsLargePicture ? ShareOnLargePicture : ShareOfIterations;
        double share = double.Lerp(least, 1, Math.Min(recipe.Colours!.Doubt / MostDoubt, 1));
        brief = brief with { Options = brief.Options with { Renewals = share > ShareWorthRenewal ? 1 : 0 } };
        return brief.WithStop(Math.Max(1, (int)Math.Round(share * recipe.Options.Solver.Iterations!.Value)), 0);
    }

    private Volume Solve(Recipe brief, InputImages inputs)
    {
        using var run = new Reconstruction(brief, inputs, backend);
        run.Solve(monitor, "restoring colours");
        return run.Result();
    }

    /// <summary>Turns each smoothed channel into its share of the luminance.</summary>
    [MethodImpl(Compilation.Hot)]
    private void Tint(Volume[] smoothed, Volume luminance, float[] trust)
    {
        float[] red = smoothed[0].Pixels, green = smoothed[1].Pixels, blue = smoothed[2].Pixels, light = luminance.Pixels;
        for (int i = 0; i < light.Length; i++)
        {
            float r = float.MaxNative(red[i] - dark, 0) + faint;
            float g = float.MaxNative(green[i] - dark, 0) + faint;
            float b = float.MaxNative(blue[i] - dark, 0) + faint;
            float gain = 1 + trust[i] * (Opponent.Channels * (light[i] - floor + faint) / (r + g + b) - 1);
            red[i] = float.MaxNative(r * gain - faint, 0) + floor;
            green[i] = float.MaxNative(g * gain - faint, 0) + floor;
            blue[i] = float.MaxNative(b * gain - faint, 0) + floor;
        }
    }

    /// <summary>Scales the channels, so that their mean comes near the luminance.</summary>
    [MethodImpl(Compilation.Hot)]
    private void Match(Volume[] colours, Volume luminance, float[] trust)
    {
        float[] red = colours[0].Pixels, green = colours[1].Pixels, blue = colours[2].Pixels, light = luminance.Pixels;
        for (int i = 0; i < light.Length; i++)
        {
            float mean = (red[i] + green[i] + blue[i]) / Opponent.Channels;
            float change = float.IsNaN(mean) ? 0 : LuminanceShare * trust[i] * (light[i] - mean) / (mean - floor + faint);
            red[i] = Math.Max(red[i] + change * (red[i] - floor + faint), floor);
            green[i] = Math.Max(green[i] + change * (green[i] - floor + faint), floor);
            blue[i] = Math.Max(blue[i] + change * (blue[i] - floor + faint), floor);
        }
    }
}
