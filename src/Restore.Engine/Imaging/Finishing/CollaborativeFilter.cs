using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Restore.Engine.Solving;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Lanes;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>
/// Stacks similar patches, transforms each stack in three dimensions, and keeps of each coefficient of the noisy
/// image the share that the pilot's coefficient says is signal. It runs on the CPU, whatever the backend.
/// </summary>
/// <param name="shape">The size of the images, which <see cref="OnLattice"/> has given.</param>
/// <param name="noiseSpectrum">The relative variance of each cosine coefficient.</param>
/// <param name="skipsHalf">Whether to take every other reference, as on a chessboard, which costs about 0.03 dB.</param>
/// <param name="workspace">Owns the result. Its backend lends its threads, if it is the CPU.</param>
internal sealed class CollaborativeFilter(Shape shape, Patch noiseSpectrum, bool skipsHalf, Workspace workspace) : IParallelJob
{
    private const int Group = PatchMatcher.Matches + 1, Step = PatchMatcher.Step;

    // Bands of so many rows of references write no row that the next band but one writes, so every other band can run at once.
    private const int BandRows = 8;

    // A patch counts for most at its middle.
    private static readonly float[] Taper = [.. Enumerable.Range(0, Patch.Side).Select(k => (float)Math.Exp(-Math.Pow(k - 3.5, 2) / 16))];

    private Volume pilot = null!, noisy = null!, variance = null!;
    private PatchMatcher?[] matchers = [];

    // The weighted patches, and each one's weight at its corner.
    private float[] sums = [], weights = [];
    private CancellationToken cancellation;
    private int parity;

    /// <summary>What the corners of tiles must lie on multiples of, to share the references of their image.</summary>
    public static int Period(bool skipsHalf) => skipsHalf ? 2 * Step : Step;

    /// <summary>The least size that the lattice of references covers exactly.</summary>
    public static Shape OnLattice(Shape frame) => new((frame.Height + Step - 1) / Step * Step, (frame.Width + Step - 1) / Step * Step);

    public Volume Run(Volume pilotImage, Volume noisyImage, Volume varianceImage, RunMonitor monitor)
    {
        pilot = pilotImage;
        noisy = noisyImage;
        variance = varianceImage;
        cancellation = monitor.Cancellation;
        sums = Volume.Temporary(shape, workspace).Pixels;
        weights = Volume.Temporary(shape, workspace).Pixels;
        using Workers? own = workspace.Backend is CpuBackend ? null : new(Environment.ProcessorCount);
        Workers workers = own ?? ((CpuBackend)workspace.Backend).Workers;
        matchers = new PatchMatcher[workers.Count];
        int bands = (shape.Height / Step - 1 + BandRows - 1) / BandRows;
        for (parity = 0; parity < 2; parity++)
        {
            monitor.Progress?.Report(new("filtering patches", parity, 2));
            workers.Run(this, (bands + 1 - parity) / 2);
        }

        DivideByWeights();
        return new(shape, sums);
    }

    [MethodImpl(Compilation.Hot)]
    public void Execute(int item, int worker)
    {
        PatchMatcher matcher = matchers[worker] ??= new(BandRows);
        Span<Patch> guide = stackalloc Patch[Group], stack = stackalloc Patch[Group];
        Span<int> corners = stackalloc int[Group];
        int top = (2 * item + parity) * BandRows * Step, lastY = shape.Height - Patch.Side, lastX = shape.Width - Patch.Side;
        for (int left = 0; left <= lastX; left += PatchMatcher.Columns * Step)
        {
            cancellation.ThrowIfCancellationRequested();
            matcher.Load(pilot, top, left);
            for (int y = top; y < top + BandRows * Step && y <= lastY; y += Step)
            {
                matcher.MatchRow();
                for (int column = 0, x = left; column < PatchMatcher.Columns && x <= lastX; column++, x += Step)
                {
                    // The corners of the image lie in one reference only.
                    bool isAtEdge = x == 0 || y == 0 || x == lastX || y == lastY;
                    if (!skipsHalf || isAtEdge || (x + y) / Step % 2 == 0)
                    {
                        Gather(matcher, column, y, x, corners);
                        Filter(corners, Level(corners[0]), guide, stack);
                    }
                }
            }
        }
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

    /// <summary>The indices of a reference's corner and of those of its matches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(PatchMatcher matcher, int column, int y, int x, Span<int> corners)
    {
        corners[0] = y * shape.Width + x;
        for (int match = 1; match < Group; match++)
        {
            // Only a pilot that is not finite could match a patch outside the image.
            (int down, int across) = matcher.ShiftOf(column, match - 1);
            int top = int.Clamp(y + down, 0, shape.Height - Patch.Side);
            int left = int.Clamp(x + across, 0, shape.Width - Patch.Side);
            corners[match] = top * shape.Width + left;
        }
    }

    /// <summary>Spreads each corner's weight over its patch, by the taper.</summary>
    [MethodImpl(Compilation.Hot)]
    private void DivideByWeights()
    {
        const int Before = Patch.Side - 1;
        int width = shape.Width;
        float[] down = new float[Before + width], total = new float[width];
        for (int y = 0; y < shape.Height; y++)
        {
            Array.Clear(down);
            Array.Clear(total);
            for (int k = 0; k <= Math.Min(y, Before); k++)
            {
                AddScaled(weights.AsSpan((y - k) * width, width), Taper[k], down.AsSpan(Before));
            }

            for (int k = 0; k <= Before; k++)
            {
                AddScaled(down.AsSpan(Before - k, width), Taper[k], total);
            }

            for (int x = 0; x < width; x += Step)
            {
                (Vector128.Create(sums, y * width + x) / Vector128.Create(total, x)).CopyTo(sums, y * width + x);
            }
        }
    }

    [MethodImpl(Compilation.Hot)]
    private static void AddScaled(ReadOnlySpan<float> source, float scale, Span<float> sum)
    {
        for (int x = 0; x < source.Length; x += Step)
        {
            (Vector128.Create(source[x..]) * scale + Vector128.Create<float>(sum[x..])).CopyTo(sum[x..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
                Vector256<float> signal = guide[i][row] * guide[i][row];
                Vector256<float> noise = noiseSpectrum[row] * level;
                Vector256<float> share = signal / (signal + noise);
                stack[i][row] *= share;
                passed += share * share * noise;
            }
        }

        Haar(stack, inverse: true);
        float trust = 1 / Vector256.Sum(passed);
        var window = default(Patch);
        for (int row = 0; row < Patch.Side; row++)
        {
            window[row] = Vector256.Create(Taper) * (Taper[row] * trust);
        }

        for (int i = 0; i < corners.Length; i++)
        {
            stack[i].Synthesise();
            stack[i].AddTo(sums, corners[i], shape.Width, in window);
            weights[corners[i]] += trust;
        }
    }
}
