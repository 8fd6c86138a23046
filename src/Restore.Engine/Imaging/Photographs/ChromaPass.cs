using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Restore.Kernels.Lanes;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>
/// One pass of overlapping cosine transforms over a chroma. Within a patch, colour mostly follows brightness, so the multiple
/// of the luminance that fits best is kept whole, and only the rest is shrunk.
/// </summary>
/// <param name="guide">The restored luminance.</param>
/// <param name="varianceAt">The variance of the chromas' noise at a luminance.</param>
/// <param name="skipsHalf">Whether to take every other patch.</param>
/// <param name="threads">How many may be used.</param>
internal sealed class ChromaPass(Volume guide, Func<float, float> varianceAt, bool skipsHalf, ParallelOptions threads)
{
    private const int Side = Patch.Side, Step = 2;

    // Every other band of so many rows can run at once, since a patch reaches only into the next.
    private const int BandRows = 32;

    // With no pilot, half of a coefficient is kept where its square is so many times the variance.
    private const float Threshold = 9;

    // The luminance must vary by more than so many variances before a chroma may follow it.
    private const float Ridge = 4;

    // Far above this the share is 1 anyway, and its power would overflow.
    private const float MostRatio = 1e4f;

    private static readonly float[] Taper = PatchRules.Taper();

    private readonly int height = guide.Shape.Height, width = guide.Shape.Width;

    /// <summary>Filters by a threshold, or as Wiener does if there is an earlier result.</summary>
    public Volume Run(Volume noisy, Volume? pilot, Volume weights)
    {
        var sums = new Volume(noisy.Shape);
        Array.Clear(weights.Pixels);
        int bands = (height - Side) / BandRows + 1;
        for (int parity = 0; parity < 2; parity++)
        {
            Parallel.For(0, (bands + 1 - parity) / 2, threads, item =>
                FilterBand((2 * item + parity) * BandRows, noisy.Pixels, pilot?.Pixels, sums.Pixels, weights.Pixels));
        }

        Divide(sums.Pixels, weights.Pixels);
        return sums;
    }

    [MethodImpl(Compilation.Hot)]
    private static void Divide(float[] sums, float[] weights)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] /= weights[i];
        }
    }

    /// <summary>The next corner on an axis: the last one is taken even if it is off the lattice.</summary>
    private static int Next(int corner, int last) => corner < last ? Math.Min(corner + Step, last) : int.MaxValue;

    [MethodImpl(Compilation.Hot)]
    private void FilterBand(int top, float[] noisy, float[]? pilot, float[] sums, float[] weights)
    {
        Patch taper = default, window = default, patch = default;
        for (int row = 0; row < Side; row++)
        {
            taper[row] = Vector256.Create(Taper) * Taper[row];
        }

        int lastY = height - Side, lastX = width - Side;
        int keptParity = pilot is null ? Step : 0;
        for (int y = top; y < top + BandRows && y <= lastY; y = Next(y, lastY))
        {
            for (int x = 0; x <= lastX; x = Next(x, lastX))
            {
                bool isOnEdge = y == 0 || x == 0 || y == lastY || x == lastX;
                if (skipsHalf && !isOnEdge && ((y + x) & Step) != keptParity)
                {
                    continue;
                }

                int corner = y * width + x;
                float trust = Filter(corner, noisy, pilot, ref patch);
                for (int row = 0; row < Side; row++)
                {
                    window[row] = Vector256.Create(trust);
                    patch[row] *= trust;
                }

                patch.AddTo(sums, corner, width, in taper);
                window.AddTo(weights, corner, width, in taper);
            }
        }
    }

    /// <summary>Gives the filtered patch, and returns its weight: one over the share of the noise that passed.</summary>
    [MethodImpl(Compilation.Hot)]
    private float Filter(int corner, float[] noisy, float[]? pilot, ref Patch patch)
    {
        Patch detail = default;
        detail.Load(guide.Pixels, corner, width);
        detail.Analyse();
        float variance = varianceAt(detail[0][0] / Side);
        detail[0] = detail[0].WithElement(0, 0);
        patch.Load(noisy, corner, width);
        patch.Analyse();
        Patch judged = patch;
        if (pilot is not null)
        {
            judged.Load(pilot, corner, width);
            judged.Analyse();
        }

        Vector256<float> products = default, squares = default, passed = default;
        for (int row = 0; row < Side; row++)
        {
            products += detail[row] * patch[row];
            squares += detail[row] * detail[row];
        }

        float slope = Vector256.Sum(products) / (Vector256.Sum(squares) + Ridge * variance);
        float inverse = 1 / (pilot is null ? Threshold * variance : variance);
        float mean = patch[0][0];
        for (int row = 0; row < Side; row++)
        {
            Vector256<float> explained = detail[row] * slope;
            Vector256<float> rest = judged[row] - explained;
            Vector256<float> ratio = Vector256.MinNative(rest * rest * inverse, Vector256.Create(MostRatio));
            ratio = pilot is null ? ratio * ratio * (ratio * ratio) : ratio;
            Vector256<float> share = ratio / (ratio + Vector256<float>.One);
            patch[row] = explained + share * (patch[row] - explained);
            passed += share * share;
        }

        patch[0] = patch[0].WithElement(0, mean);
        patch.Synthesise();
        return 1 / (1 + Vector256.Sum(passed));
    }
}
