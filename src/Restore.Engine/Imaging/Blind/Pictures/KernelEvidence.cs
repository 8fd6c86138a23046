using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>
/// Judges kernels by Whittle's likelihood of a picture's spectrum: a scene's power law times what the kernel passes, plus noise.
/// A kernel that was fitted to edges has not seen this, and a wrong one has its zeros where the picture has power.
/// </summary>
internal sealed class KernelEvidence
{
    private const int Steps = 6, SceneTerms = 6, Unknowns = SceneTerms + 2;
    private const double LowestRing = 2.5, MiddleFrequency = 0.1;

    // Each ring counts about the same, down to this frequency. Against the usual law, all count for so many observations.
    private const double EvenBelow = 0.05, IndependentBins = 300;

    // Beyond this the first guess takes all power for noise.
    private const double NoisyFrequency = 0.4;

    // A periodic texture has more than this many times the power that any law gives it.
    private const double MostRatio = 4;

    // The scene's strength, exponent, softness and three preferences of direction; the noise's strength, and its fall under compression.
    private static readonly double[] Usual = [0, 2.5, 0.1, 0, 0, 0, 0, 0];
    private static readonly double[] Deviations = [1e3, 0.3, 0.1, 0.3, 0.3, 0.5, 1e3, 4];
    private static readonly double[] LongestSteps = [1.5, 1.35, 0.45, 1.35, 1.35, 1.5, 1.5, 12];

    private readonly Periodogram periodogram;
    private readonly List<Bin> bins = [];
    private double? misfitOfSharp;

    public KernelEvidence(Periodogram periodogram)
    {
        this.periodogram = periodogram;
        int side = periodogram.Side;
        for (int index = 0; index < side * side / 2; index++)
        {
            double y = periodogram.Frequency(index / side), x = periodogram.Frequency(index % side), radius = double.Hypot(y, x);

            // Neighbours are much alike, so away from the origin every second one serves.
            bool isSpared = side * radius > 16;
            if (side * radius >= LowestRing && radius <= 0.5 && (!isSpared || (index / side + index) % 2 == 0))
            {
                double cosine = (x * x - y * y) / (radius * radius), sine = 2 * x * y / (radius * radius);
                double softening = -Math.Pow(2 * Math.PI * radius, 2);
                double[] terms = [1, -Math.Log(radius / MiddleFrequency), softening, cosine, sine, 2 * cosine * cosine - 1];
                bins.Add(new(index, terms, -radius * radius, (isSpared ? 2 : 1) / (radius + EvenBelow)));
            }
        }
    }

    /// <summary>The logarithm of a kernel's likelihood over that of no blur, for each frequency.</summary>
    public double For(Volume kernel)
    {
        misfitOfSharp ??= Misfit(new(new(1, 1), [1]));
        return misfitOfSharp.Value - Misfit(kernel);
    }

    private double Misfit(Volume kernel)
    {
        float[] power = periodogram.Power.Pixels, passed = periodogram.Passed(kernel).Pixels;
        double[] law = [.. Usual];
        law[SceneTerms] = bins.Where(bin => bin.Fall < -NoisyFrequency * NoisyFrequency).Average(bin => Math.Log(power[bin.Index] + 1e-20));
        law[0] = bins.OrderByDescending(bin => bin.Fall).Take(bins.Count / 50 + 8)
            .Average(bin => Math.Log((power[bin.Index] + 1e-20) / (passed[bin.Index] + 1e-9)) - Usual[1] * bin.Terms[1]);
        double least = double.PositiveInfinity;
        for (int step = 0; step < Steps; step++)
        {
            var fit = new NormalEquations(Unknowns);
            least = Math.Min(least, Gather(law, power, passed, fit));
            double[] change = [.. fit.Solve()];
            double length = Math.Min(1, 1 / change.Zip(LongestSteps, (value, longest) => Math.Abs(value) / longest).Max());
            law = [.. law.Zip(change, (value, more) => value + length * more)];
        }

        return least;
    }

    /// <summary>The misfit of a law, and the equations of Fisher's step toward a better one.</summary>
    [MethodImpl(Compilation.Hot)]
    private double Gather(double[] law, float[] power, float[] passed, NormalEquations fit)
    {
        double unit = IndependentBins / bins.Sum(bin => bin.Weight), misfit = 0;
        Span<double> slopes = stackalloc double[Unknowns];
        foreach (Bin bin in bins)
        {
            double logScene = 0;
            for (int term = 0; term < SceneTerms; term++)
            {
                logScene += law[term] * bin.Terms[term];
            }

            double scene = Math.Exp(logScene) * passed[bin.Index], noise = Math.Exp(law[SceneTerms] + law[SceneTerms + 1] * bin.Fall);
            double ratio = power[bin.Index] / (scene + noise), share = scene / (scene + noise);
            for (int term = 0; term < SceneTerms; term++)
            {
                slopes[term] = share * bin.Terms[term];
            }

            slopes[SceneTerms] = 1 - share;
            slopes[SceneTerms + 1] = (1 - share) * bin.Fall;
            fit.Add(slopes, Math.Min(ratio, MostRatio) - 1, unit * bin.Weight);
            misfit += unit * bin.Weight * (Math.Log(scene + noise) + (ratio < MostRatio ? ratio : MostRatio * (1 + Math.Log(ratio / MostRatio))));
        }

        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            slopes.Clear();
            slopes[unknown] = 1;
            double trust = 1 / (Deviations[unknown] * Deviations[unknown]), stray = Usual[unknown] - law[unknown];
            fit.Add(slopes, stray, trust);
            misfit += trust * stray * stray / 2;
        }

        return misfit / IndependentBins;
    }

    /// <summary>A frequency, with the terms of the scene's law and of the noise's there.</summary>
    private sealed record Bin(int Index, double[] Terms, double Fall, double Weight);
}
