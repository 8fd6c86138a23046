using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>One pass of butterflies over lines of complex vectors.</summary>
[SkipLocalsInit]
internal static unsafe class VectorStage<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    public static delegate*<float*, int, int, float*, bool, void> For(int radix) => radix switch
    {
        2 => &Run<Radix2>,
        3 => &Run<Radix3>,
        4 => &Run<Radix4>,
        5 => &Run<Radix5>,
        7 => &Run<Radix7>,
        _ => &Run<Radix8>,
    };

    /// <param name="line">The first point.</param>
    /// <param name="groups">How many spans of radix x stride points follow each other.</param>
    /// <param name="stride">The points between the legs of a butterfly.</param>
    /// <param name="twiddles">radix - 1 complex factors for each of the stride butterflies of a span.</param>
    /// <param name="inverse">Whether to undo the forward pass.</param>
    [MethodImpl(Hot)]
    private static void Run<TButterfly>(float* line, int groups, int stride, float* twiddles, bool inverse) where TButterfly : IButterfly
    {
        nint step = stride * 2 * T.Width;
        nint toImaginary = inverse ? -T.Width : T.Width;
        line += inverse ? T.Width : 0;
        for (; groups > 0; groups--, line += TButterfly.Radix * step)
        {
            float* factors = twiddles;
            for (float* point = line; point < line + step; point += 2 * T.Width, factors += 2 * (TButterfly.Radix - 1))
            {
                // The first butterfly's factors are all 1.
                int when = point == line ? 0 : inverse ? Points.Before : Points.After;
                TButterfly.Apply<T, Points>(new(point, point + toImaginary, step, factors, when));
            }
        }
    }

    [method: MethodImpl(Inline)]
    private readonly struct Points(float* re, float* im, nint step, float* factors, int when) : IPoints<T>
    {
        public const int Before = 1, After = 2;

        public Complex<T> this[int index]
        {
            [MethodImpl(Inline)]
            get
            {
                var value = new Complex<T>(T.Load(re + index * step), T.Load(im + index * step));
                return index > 0 && when == Before ? value.Times(factors[2 * index - 2], factors[2 * index - 1]) : value;
            }

            [MethodImpl(Inline)]
            set
            {
                value = index > 0 && when == After ? value.Times(factors[2 * index - 2], factors[2 * index - 1]) : value;
                T.Store(re + index * step, value.Re);
                T.Store(im + index * step, value.Im);
            }
        }
    }
}
