using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Engine.Imaging.Speckle;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>A place where a shape's mean ratio is not that of speckle.</summary>
/// <param name="Template">The shape.</param>
/// <param name="Width">Its width.</param>
/// <param name="Row">Its first row.</param>
/// <param name="Column">The first column of that row.</param>
/// <param name="LogRatio">The logarithm of the mean ratio.</param>
/// <param name="Evidence">The logarithm of the likelihood of that mean over the likelihood of 1.</param>
/// <param name="Belief">From 0 to 1: how surely it is real.</param>
internal readonly record struct Detection(Template Template, int Width, int Row, int Column, float LogRatio, float Evidence, float Belief);

/// <summary>
/// Tries one template everywhere. The mean of speckle over a shape is Gamma again, with more looks, so the test is a
/// likelihood ratio.
/// </summary>
internal sealed class Detector
{
    public const float LeastRatio = 1e-4f;

    // Belief rises from none to full over this much evidence, so that rounding cannot change a result by a step.
    private const double Ramp = 4;

    // A mean over correlated speckle is up to so many times as skewed as a Gamma of its variance.
    private const double SkewOfGrains = 4.0 / 3;

    // A few pixels near zero are common in one look, and where a receiver's noise was subtracted. They would come out as black pits.
    private const int LeastDarkArea = 6, LeastDarkLooks = 10;

    private const int NewtonSteps = 20;

    // So many vectors of sums are kept in registers.
    private const int Vectors = 4;

    private readonly Template template;
    private readonly double[] looks, skews;

    // For each width, the sums between which there is less evidence than the threshold.
    private readonly float[] lowest, highest;

    public Detector(Template template, SpeckleGrain grain, double looksOfPixel)
    {
        this.template = template;
        int count = template.Widths.Length;
        looks = new double[count];
        skews = new double[count];
        lowest = new float[count];
        highest = new float[count];
        for (int i = 0; i < count; i++)
        {
            int area = template.Spine.Length * template.Widths[i];
            double samples = template.Samples(template.Widths[i], grain);
            looks[i] = looksOfPixel * samples;
            skews[i] = double.Lerp(SkewOfGrains, 1, samples / area);
            double divergence = template.Rules.Threshold / looks[i];
            double dark = RatioAt(divergence / skews[i], start: -1 - divergence);
            bool mayBeDark = template.Rules.FindsDark && area >= LeastDarkArea && looks[i] >= LeastDarkLooks && dark > LeastRatio;
            lowest[i] = mayBeDark ? (float)(area * (dark - 1)) : float.NegativeInfinity;
            divergence *= skews[i] * skews[i];
            double excess = (RatioAt(divergence, start: Math.Sqrt(2 * divergence)) - 1) / skews[i];
            highest[i] = (float)(area * Math.Max(excess, template.Rules.LeastBrightRatio - 1));
        }
    }

    public bool IsTurned => template.IsTurned;

    /// <summary>Adds what it finds in a plane.</summary>
    /// <param name="plane">The ratios, turned if the template is.</param>
    /// <param name="spineSums">Room for a row of the plane.</param>
    /// <param name="found">Takes the detections.</param>
    [MethodImpl(Compilation.Hot)]
    public void Search(RatioPlane plane, float[] spineSums, List<Detection> found)
    {
        int[] offsets = new int[template.Spine.Length];
        for (int row = 0; row < offsets.Length; row++)
        {
            offsets[row] = row * plane.Pitch + template.Spine[row];
        }

        int columns = plane.Width + RatioPlane.Overhang;
        int top = -Math.Min(RatioPlane.Overhang, offsets.Length / 2 / template.Stride * template.Stride);
        for (int y = top; y < plane.Height - offsets.Length / 2; y += template.Stride)
        {
            SumSpines(plane.Values, plane.IndexOf(y, -RatioPlane.Overhang), offsets, spineSums.AsSpan(0, columns + template.Widths[^1]));
            TestRow(spineSums, columns, y, found);
        }
    }

    /// <summary>More skew lengthens the bright tail, which is then that of a shifted Gamma, and shortens the dark one.</summary>
    private static double Evidence(double ratio, double looks, double skew)
    {
        static double Divergence(double mean) => mean - 1 - Math.Log(mean);
        return ratio > 1 ? looks / (skew * skew) * Divergence(1 + skew * (ratio - 1)) : looks * double.Lerp(skew, 1, ratio) * Divergence(ratio);
    }

    /// <summary>The root of r - 1 - ln r = divergence on the side of 1 where the logarithm starts.</summary>
    private static double RatioAt(double divergence, double start)
    {
        double log = start;
        for (int step = 0; step < NewtonSteps; step++)
        {
            double excess = Math.Exp(log) - 1;
            log -= (excess - log - divergence) / excess;
        }

        return Math.Exp(log);
    }

    /// <summary>
    /// Reads and writes up to <see cref="Vectors"/> vectors past the row's end, for which the plane and the sums have
    /// room.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    private static void SumSpines(float[] values, int start, int[] offsets, Span<float> sums)
    {
        nuint step = (nuint)Vector<float>.Count;
        ref float target = ref MemoryMarshal.GetReference(sums);
        for (int x = 0; x < sums.Length; x += Vectors * Vector<float>.Count)
        {
            Vector<float> first = default, second = default, third = default, fourth = default;
            foreach (int offset in offsets)
            {
                ref float source = ref values[start + x + offset];
                first += Vector.LoadUnsafe(ref source);
                second += Vector.LoadUnsafe(ref source, step);
                third += Vector.LoadUnsafe(ref source, 2 * step);
                fourth += Vector.LoadUnsafe(ref source, 3 * step);
            }

            first.StoreUnsafe(ref target, (nuint)x);
            second.StoreUnsafe(ref target, (nuint)x + step);
            third.StoreUnsafe(ref target, (nuint)x + 2 * step);
            fourth.StoreUnsafe(ref target, (nuint)x + 3 * step);
        }
    }

    [MethodImpl(Compilation.Hot)]
    private void TestRow(float[] spineSums, int columns, int y, List<Detection> found)
    {
        int[] widths = template.Widths;
        for (int x = 0; x < columns; x += Vector<float>.Count)
        {
            Vector<float> sums = default;
            int summed = 0;
            for (int i = 0; i < widths.Length; i++)
            {
                for (; summed < widths[i]; summed++)
                {
                    sums += Vector.LoadUnsafe(ref spineSums[x + summed]);
                }

                if ((Vector.LessThan(sums, new(lowest[i])) | Vector.GreaterThan(sums, new(highest[i]))) != Vector<int>.Zero)
                {
                    Record(sums, i, y, x, Math.Min(Vector<float>.Count, columns - x), found);
                }
            }
        }
    }

    [MethodImpl(Compilation.Hot)]
    private void Record(Vector<float> sums, int size, int y, int x, int count, List<Detection> found)
    {
        int width = template.Widths[size];
        for (int lane = 0; lane < count; lane++)
        {
            if (sums[lane] < lowest[size] || sums[lane] > highest[size])
            {
                float ratio = Math.Max(1 + sums[lane] / (width * template.Spine.Length), LeastRatio);
                double evidence = Evidence(ratio, looks[size], skews[size]);
                float belief = (float)Math.Clamp((evidence - template.Rules.Threshold) / Ramp, 0, 1);
                if (belief > 0)
                {
                    found.Add(new(template, width, y, x + lane - RatioPlane.Overhang, MathF.Log(ratio), (float)evidence, belief));
                }
            }
        }
    }
}
