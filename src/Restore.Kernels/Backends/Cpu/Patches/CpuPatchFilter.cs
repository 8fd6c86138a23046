using System.Runtime.Intrinsics;
using Restore.Kernels.Patches;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Cpu.Patches;

/// <summary>The patch filter on the processor's vectors, with a band of references for each thread.</summary>
internal sealed class CpuPatchFilter(PatchJob job, Workers workers) : PatchFilter, IParallelJob
{
    // Bands of so many rows of references write no row that the next band but one writes, so every other band can run at once.
    private const int BandRows = 8;

    private static readonly float[] Taper = PatchRules.Taper();

    private readonly Shape shape = job.Lattice;
    private readonly PatchMatcher?[] matchers = new PatchMatcher[workers.Count];
    private LatticeImage pilot, noisy, variance;
    private Patch noiseSpectrum;

    // The weighted patches, and each one's weight at its corner.
    private float[] sums = [], weights = [];
    private CancellationToken cancellation;
    private int parity;

    public override void Run(Action<int, int>? report = null, CancellationToken cancellation = default)
    {
        this.cancellation = cancellation;
        pilot = LatticeImage.Of(job.Pilot, job.Frame);
        noisy = LatticeImage.Of(job.Noisy, job.Frame);
        variance = LatticeImage.Of(job.Variance, job.Frame);
        job.NoiseSpectrum.Read(Region.All(job.NoiseSpectrum.Shape), noiseSpectrum.Values);
        sums = LatticeImage.Blank(shape, job.Pilot.Workspace).Pixels;
        weights = LatticeImage.Blank(shape, job.Pilot.Workspace).Pixels;
        int bands = (shape.Height / Step - 1 + BandRows - 1) / BandRows;
        for (parity = 0; parity < 2; parity++)
        {
            report?.Invoke(parity, 2);
            workers.Run(this, (bands + 1 - parity) / 2);
        }

        DivideByWeights();
        job.Noisy.Set(job.Pilot);
        new LatticeImage(shape, sums).WriteTo(job.Noisy, job.Frame);
    }

    [MethodImpl(Hot)]
    public void Execute(int item, int worker)
    {
        PatchMatcher matcher = matchers[worker] ??= new(BandRows);
        Span<Patch> guide = stackalloc Patch[StackHeight], stack = stackalloc Patch[StackHeight];
        Span<int> corners = stackalloc int[StackHeight];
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
                    if (!job.SkipsHalf || IsInKeptHalf(y, x, lastY, lastX))
                    {
                        Gather(matcher, column, y, x, corners);
                        Filter(corners, Level(corners[0]), guide, stack);
                    }
                }
            }
        }
    }

    /// <summary>The orthonormal Haar transform across a stack, in place, or its inverse.</summary>
    [MethodImpl(Hot)]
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
                    Vector256<float> a = low[row] * RootOfHalf, b = high[row] * RootOfHalf;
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
        for (int match = 1; match < StackHeight; match++)
        {
            // Only a pilot that is not finite could match a patch outside the image.
            (int down, int across) = matcher.ShiftOf(column, match - 1);
            int top = int.Clamp(y + down, 0, shape.Height - Patch.Side);
            int left = int.Clamp(x + across, 0, shape.Width - Patch.Side);
            corners[match] = top * shape.Width + left;
        }
    }

    /// <summary>Spreads each corner's weight over its patch, by the taper.</summary>
    [MethodImpl(Hot)]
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

    [MethodImpl(Hot)]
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

        return Math.Max(Vector256.Sum(sum) / Patch.Area, LeastLevel);
    }

    [MethodImpl(Hot)]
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

        guide[0][0] = guide[0][0].WithElement(0, CertainSignal);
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
