namespace Restore.Tests;

/// <summary>Slow float64 twins, written straight from the definitions.</summary>
internal static class Naive
{
    public static float[] Uniform(long count, int seed, double low = -1, double high = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, (int)count).Select(_ => (float)(low + (high - low) * random.NextDouble()))];
    }

    /// <summary>The periodic convolution with a kernel centred on index n / 2, or its adjoint.</summary>
    public static double[] Convolve(IReadOnlyList<double> image, Shape shape, IReadOnlyList<float> kernel, Shape size, bool adjoint = false)
    {
        var result = new double[image.Count];
        int sign = adjoint ? -1 : 1;
        for (int k = 0; k < kernel.Count; k++)
        {
            int dz = k / size.Width / size.Height - size.Depth / 2, dy = k / size.Width % size.Height - size.Height / 2, dx = k % size.Width - size.Width / 2;
            for (int i = 0; i < result.Length; i++)
            {
                result[i] += kernel[k] * At(image, shape, i, -sign * dz, -sign * dy, -sign * dx);
            }
        }

        return result;
    }

    /// <summary>The pixel at an offset from index i, wrapping round.</summary>
    public static double At(IReadOnlyList<double> image, Shape shape, int i, int dz, int dy, int dx)
    {
        static int Wrap(int index, int length) => (index % length + length) % length;
        return image[(Wrap(i / shape.Width / shape.Height + dz, shape.Depth) * shape.Height + Wrap(i / shape.Width % shape.Height + dy, shape.Height)) * shape.Width
            + Wrap(i % shape.Width + dx, shape.Width)];
    }

    /// <summary>The root of an increasing function, by bisection.</summary>
    public static double Root(Func<double, double> f, double low, double high)
    {
        for (int i = 0; i < 200; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = f(middle) > 0 ? (low, middle) : (middle, high);
        }

        return low;
    }

    public static double[] Wide(this IEnumerable<float> values) => [.. values.Select(value => (double)value)];

    public static double Distance(IEnumerable<float> found, IEnumerable<double> expected) =>
        Math.Sqrt(found.Zip(expected, (a, b) => (a - b) * (a - b)).Sum() / Math.Max(expected.Sum(b => b * b), 1e-300));

    public static void AssertNear(IReadOnlyCollection<double> expected, IReadOnlyCollection<float> found, double tolerance)
    {
        Assert.Equal(expected.Count, found.Count);
        Assert.InRange(Distance(found, expected), 0, tolerance);
    }
}
