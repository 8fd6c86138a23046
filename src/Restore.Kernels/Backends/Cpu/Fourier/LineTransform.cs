using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>The complex transform of <see cref="VectorLines{T}"/> of one length, in place and unscaled.</summary>
internal sealed unsafe class LineTransform<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    // Spans up to this size stay in the first-level cache, and take all their remaining passes in turn.
    private const int CachedFloats = 8192;

    private readonly Stage[] stages;
    private readonly float[] chirp = [], chirpSpectrum = [];

    public LineTransform(int length)
    {
        Factors = new(length);
        float[] roots = Factorisation.Roots(Factors.WorkLength, Factors.WorkLength);
        stages = new Stage[Factors.Radices.Length];
        for (int i = 0, span = Factors.WorkLength; i < stages.Length; span /= Factors.Radices[i++])
        {
            stages[i] = new(Factors.Radices[i], span, roots);
        }

        if (Factors.UsesChirp)
        {
            chirp = Factors.Chirp();
            chirpSpectrum = Factors.ChirpSpectrum();
        }
    }

    public Factorisation Factors { get; }

    /// <summary>The floats of scratch memory that <see cref="Run"/> needs.</summary>
    public int WorkFloats => Factors.UsesChirp ? Factors.WorkLength * VectorLines<T>.Point : 0;

    [MethodImpl(Hot)]
    public void Run(float* line, bool inverse, float* work)
    {
        if (Factors.UsesChirp)
        {
            Bluestein(line, inverse, work);
        }
        else
        {
            Passes(line, 0, inverse);
        }
    }

    private void Bluestein(float* line, bool inverse, float* work)
    {
        int length = Factors.Length, point = VectorLines<T>.Point;
        fixed (float* phases = chirp, filter = chirpSpectrum)
        {
            VectorLines<T>.MultiplyByTable(work, line, phases, length, inverse);
            VectorLines<T>.Clear(work + length * point, (Factors.WorkLength - length) * point);
            Passes(work, 0, inverse: false);
            VectorLines<T>.MultiplyByTable(work, work, filter, Factors.WorkLength, inverse);
            Passes(work, 0, inverse: true);
            VectorLines<T>.MultiplyByTable(line, work, phases, length, inverse);
        }
    }

    /// <summary>The passes from <paramref name="first"/> on, depth first until a span fits the cache.</summary>
    [MethodImpl(Hot)]
    private void Passes(float* line, int first, bool inverse)
    {
        if (first == stages.Length)
        {
            return;
        }

        Stage outer = stages[first];
        if (outer.Span * VectorLines<T>.Point <= CachedFloats)
        {
            for (int i = first; i < stages.Length; i++)
            {
                Stage stage = stages[inverse ? stages.Length - 1 - (i - first) : i];
                stage.Run(line, outer.Span / stage.Span, stage.Stride, stage.Twiddles, inverse);
            }

            return;
        }

        if (!inverse)
        {
            outer.Run(line, 1, outer.Stride, outer.Twiddles, false);
        }

        for (int start = 0; start < outer.Span; start += outer.Stride)
        {
            Passes(line + (nint)start * VectorLines<T>.Point, first + 1, inverse);
        }

        if (inverse)
        {
            outer.Run(line, 1, outer.Stride, outer.Twiddles, true);
        }
    }

    private sealed class Stage
    {
        public readonly delegate*<float*, int, int, float*, bool, void> Run;
        public readonly int Span, Stride;
        private readonly float[] table;

        public Stage(int radix, int span, float[] roots)
        {
            Run = VectorStage<T>.For(radix);
            Span = span;
            Stride = span / radix;
            table = GC.AllocateArray<float>(2 * (radix - 1) * Stride, pinned: true);
            for (int i = 0; i < table.Length / 2; i++)
            {
                int root = i / (radix - 1) * (i % (radix - 1) + 1) * (roots.Length / 2 / span);
                (table[2 * i], table[2 * i + 1]) = (roots[2 * root], roots[2 * root + 1]);
            }
        }

        public float* Twiddles => (float*)Unsafe.AsPointer(ref table[0]);
    }
}
