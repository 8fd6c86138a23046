using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Restore.Engine;

/// <summary>
/// Stacks similar patches, transforms each stack in three dimensions, and keeps of each coefficient of the noisy
/// image the share that the pilot's coefficient says is signal. It runs on the CPU, whatever the backend.
/// </summary>
/// <param name="shape">The size of the images.</param>
/// <param name="noiseSpectrum">The relative variance of each cosine coefficient.</param>
/// <param name="backend">Lends its threads, if it is the CPU.</param>
internal sealed class CollaborativeFilter(Shape shape, Patch noiseSpectrum, Backend backend) : IParallelJob
{
    private const int Group = 16, Step = 4;

    // Bands this tall write no row that the next band but one writes, so every other band can run at once.
    private const int BandHeight = (2 * PatchMatcher.Radius + Patch.Side + Step - 1) / Step * Step;

    private readonly Patch window = Window();
    private Volume pilot = null!, noisy = null!, variance = null!;
    private float[] sums = [], weights = [];
    private CancellationToken cancellation;
    private int parity;

    public Volume Run(Volume pilotImage, Volume noisyImage, Volume varianceImage, Watch watch)
    {
        (pilot, noisy, variance, cancellation) = (pilotImage, noisyImage, varianceImage, watch.Cancellation);
        (sums, weights) = (new float[shape.Count], new float[shape.Count]);
        using Workers? own = backend is CpuBackend ? null : new(Environment.ProcessorCount);
        int bands = (shape.Height + BandHeight - 1) / BandHeight;
        for (parity = 0; parity < 2; parity++)
        {
            watch.Progress?.Report(new("filtering patches", parity, 2));
            (own ?? ((CpuBackend)backend).Workers).Run(this, (bands + 1 - parity) / 2);
        }

        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] /= weights[i];
        }

        return new(shape, sums);
    }

    [MethodImpl(Compilation.Hot)]
    public void Execute(int item, int worker)
    {
        Span<Patch> guide = stackalloc Patch[Group], stack = stackalloc Patch[Group];
        Span<int> corners = stackalloc int[Group];
        Span<float> distances = stackalloc float[Group];
        int first = (2 * item + parity) * BandHeight, lastY = shape.Height - Patch.Side, lastX = shape.Width - Patch.Side;
        for (int y = first; y < first + BandHeight && y < lastY + Step; y += Step)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = 0; x < lastX + Step; x += Step)
            {
                PatchMatcher.Match(pilot, Math.Min(y, lastY), Math.Min(x, lastX), corners, distances);
                Filter(corners, Level(corners[0]), guide, stack);
            }
        }
    }

    private static Patch Window()
    {
        var window = default(Patch);
        for (int k = 0; k < Patch.Area; k++)
        {
            window.Values[k] = (float)Math.Exp(-(Math.Pow(k / Patch.Side - 3.5, 2) + Math.Pow(k % Patch.Side - 3.5, 2)) / 16);
        }

        return window;
    }

    /// <summary>The orthonormal Haar transform across a stack, in place, or its inverse.</summary>
    [MethodImpl(Compilation.Hot)]
    private static void Haar(Span<Patch> stack, bool inverse)
    {
        for (int level = 1; level < stack.Length; level *= 2)
        {
            int gap = inverse ? stack.Length / 2 / level : level;
            for (int i = 0; i < stack.Length; i += 2 * gap)
            {
                ref Patch low = ref stack[i], high = ref stack[i + gap];
                for (int row = 0; row < Patch.Side; row++)
                {
                    Vector256<float> a = low[row] * 0.70710678f, b = high[row] * 0.70710678f;
                    low[row] = a + b;
                    high[row] = a - b;
                }
            }
        }
    }

    private float Level(int corner)
    {
        Vector256<float> sum = default;
        for (int row = 0; row < Patch.Side; row++)
        {
            sum += Vector256.Create(variance.Pixels, corner + row * shape.Width);
        }

        return Math.Max(Vector256.Sum(sum) / Patch.Area, 1e-20f);
    }

    [MethodImpl(Compilation.Hot)]
    private void Filter(ReadOnlySpan<int> corners, float level, Span<Patch> guide, Span<Patch> stack)
    {
        for (int i = 0; i < corners.Length; i++)
        {
            guide[i].Load(pilot.Pixels, corners[i], shape.Width);
            stack[i].Load(noisy.Pixels, corners[i], shape.Width);
            guide[i].Analyse();
            stack[i].Analyse();
        }

        Haar(guide, inverse: false);
        Haar(stack, inverse: false);

        // The stack's mean is kept whole, so that the result does not depend on where zero lies.
        guide[0][0] = guide[0][0].WithElement(0, 1e15f);
        Vector256<float> passed = default;
        for (int i = 0; i < corners.Length; i++)
        {
            for (int row = 0; row < Patch.Side; row++)
            {
                Vector256<float> signal = guide[i][row] * guide[i][row], noise = noiseSpectrum[row] * level, share = signal / (signal + noise);
                stack[i][row] *= share;
                passed += share * share * noise;
            }
        }

        Haar(stack, inverse: true);
        float trust = 1 / Vector256.Sum(passed);
        for (int i = 0; i < corners.Length; i++)
        {
            stack[i].Synthesise();
            for (int row = 0, at = corners[i]; row < Patch.Side; row++, at += shape.Width)
            {
                Vector256<float> weight = window[row] * trust;
                Vector256.MultiplyAddEstimate(stack[i][row], weight, Vector256.Create(sums, at)).CopyTo(sums, at);
                (Vector256.Create(weights, at) + weight).CopyTo(weights, at);
            }
        }
    }
}
