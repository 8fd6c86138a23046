using System.Numerics;
using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Psfs;

/// <summary>Moves a small image by a part of a pixel. Lagrange's polynomial through eight pixels keeps its sum, centre and width.</summary>
internal static class SubPixel
{
    private const int Reach = 4;

    /// <summary>A copy whose content lies so much further along each axis. It goes on like its edge.</summary>
    public static Volume Shifted(Volume image, double z, double y, double x) => Along(Along(Along(image, 0, z), 1, y), 2, x);

    [MethodImpl(Compilation.Hot)]
    private static Volume Along(Volume image, int axis, double shift)
    {
        int length = image.Shape[axis];
        if (length == 1 && axis == 0)
        {
            return image;
        }

        int whole = (int)Math.Floor(-shift);
        int stride = PsfGrid.Stride(image.Shape, axis);
        Span<float> taps = stackalloc float[2 * Reach];
        Weigh(-shift - whole, taps);
        float[] moved = new float[image.Pixels.Length];
        float[] padded = new float[(length + taps.Length) * stride];
        for (int start = 0; start < moved.Length; start += length * stride)
        {
            for (int i = 0; i < length + taps.Length; i++)
            {
                int from = start + Math.Clamp(i + whole + 1 - Reach, 0, length - 1) * stride;
                if (stride == 1)
                {
                    padded[i] = image.Pixels[from];
                }
                else
                {
                    image.Pixels.AsSpan(from, stride).CopyTo(padded.AsSpan(i * stride));
                }
            }

            Filter(padded, taps, stride, moved.AsSpan(start, length * stride));
        }

        return new(image.Shape, moved);
    }

    [MethodImpl(Compilation.Hot)]
    private static void Filter(ReadOnlySpan<float> padded, ReadOnlySpan<float> taps, int stride, Span<float> sums)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= sums.Length; i += Vector<float>.Count)
        {
            Vector<float> sum = default;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                sum += taps[tap] * new Vector<float>(padded[(i + tap * stride)..]);
            }

            sum.CopyTo(sums[i..]);
        }

        for (; i < sums.Length; i++)
        {
            for (int tap = 0; tap < taps.Length; tap++)
            {
                sums[i] += taps[tap] * padded[i + tap * stride];
            }
        }
    }

    private static void Weigh(double fraction, Span<float> taps)
    {
        double place = fraction + Reach - 1;
        for (int tap = 0; tap < taps.Length; tap++)
        {
            double weight = 1;
            for (int other = 0; other < taps.Length; other++)
            {
                weight *= other == tap ? 1 : (place - other) / (tap - other);
            }

            taps[tap] = (float)weight;
        }
    }
}
