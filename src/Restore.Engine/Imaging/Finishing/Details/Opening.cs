using System.Numerics;
using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>Grey-scale opening: it levels whatever is bright and narrower than a rectangle, and keeps edges.</summary>
internal static class Opening
{
    /// <param name="image">A slice, which is replaced.</param>
    /// <param name="width">The length of its rows.</param>
    /// <param name="reachY">Half the rectangle's height.</param>
    /// <param name="reachX">Half its width.</param>
    public static void Apply(float[] image, int width, int reachY, int reachX)
    {
        // The greatest of the least is the negated least of the negated least.
        for (int pass = 0; pass < 2; pass++)
        {
            Erode(image, width, reachY);
            for (int start = 0; start < image.Length; start += width)
            {
                Erode(image.AsSpan(start, width), 1, reachX);
            }

            Negate(image);
        }
    }

    /// <summary>Each value becomes the least within so many strides of it.</summary>
    [MethodImpl(Compilation.Hot)]
    private static void Erode(Span<float> values, int stride, int reach)
    {
        int lanes = Vector<float>.Count;
        for (int step = 0; step < reach; step++)
        {
            // Each sweep reads only what it has not yet written.
            int i = 0;
            for (; i + stride + lanes <= values.Length; i += lanes)
            {
                Vector.MinNative(new Vector<float>(values[i..]), new Vector<float>(values[(i + stride)..])).CopyTo(values[i..]);
            }

            for (; i + stride < values.Length; i++)
            {
                values[i] = float.MinNative(values[i], values[i + stride]);
            }

            for (i = values.Length - lanes; i >= stride; i -= lanes)
            {
                Vector.MinNative(new Vector<float>(values[i..]), new Vector<float>(values[(i - stride)..])).CopyTo(values[i..]);
            }

            for (i += lanes - 1; i >= stride; i--)
            {
                values[i] = float.MinNative(values[i], values[i - stride]);
            }
        }
    }

    [MethodImpl(Compilation.Hot)]
    private static void Negate(Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = -value;
        }
    }
}
