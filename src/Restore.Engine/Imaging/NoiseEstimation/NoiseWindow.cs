using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>What a <see cref="StopBand"/> finds at one place, relative to the scene's scale.</summary>
/// <param name="Level">The mean of the window, which is independent of the filter's noise.</param>
/// <param name="Mean">The mean that the filter's variance belongs to: its pixels weighted by the squared taps.</param>
/// <param name="Energy">The square of the filter's response.</param>
/// <param name="Range">The brightest pixel less the darkest, which bounds the leak.</param>
/// <param name="Lopsidedness">The share of that range which lies above the mean.</param>
/// <param name="Agreement">From -1 to 1: how alike the responses of two neighbouring rows are, and of two columns.</param>
internal readonly record struct NoiseWindow(float Level, float Mean, float Energy, float Range, float Lopsidedness, (float Y, float X) Agreement)
{
    // Their number sets the precision of the dark level, to which a stack's dim parts are sensitive.
    private const int MostInPicture = 20_000, MostInStack = 50_000;

    /// <summary>Windows spread over a sample, darkest first. Those with gaps or saturated pixels, and constant ones, say nothing.</summary>
    public static NoiseWindow[] Of(InputImages[] sample, RestoreOptions options, double scale, StopBand band)
    {
        int most = sample[0].Shape.Depth > 1 ? MostInStack : MostInPicture;
        int step = Math.Max(2, (int)Math.Ceiling(Math.Sqrt((double)sample.Sum(crop => crop.Shape.Count) / most)));
        float ceiling = (float)(options.Saturation ?? double.PositiveInfinity);
        var windows = new NoiseWindow[sample.Sum(crop => crop.Shape.Depth * (crop.Shape.Height / step + 1) * (crop.Shape.Width / step + 1))];
        float[] pixels = new float[band.Side * band.Side];
        int count = 0;
        foreach (Volume image in sample.Select(crop => crop.Pixels))
        {
            for (int z = 0; z < image.Shape.Depth; z++)
            {
                for (int y = 0; y + band.Side <= image.Shape.Height; y += step)
                {
                    for (int x = 0; x + band.Side <= image.Shape.Width; x += step)
                    {
                        if (NoiseBlock.TryLoad(image, new(z, y, x, new(band.Side, band.Side)), options, ceiling, (float)scale, pixels))
                        {
                            windows[count++] = Measure(pixels, band);
                        }
                    }
                }
            }
        }

        return Sorted(windows.AsSpan(0, count), window => window.Level);
    }

    /// <summary>Sorts plain numbers, for which the runtime has code compiled ahead.</summary>
    public static NoiseWindow[] Sorted(ReadOnlySpan<NoiseWindow> windows, Func<NoiseWindow, float> key)
    {
        long[] keys = new long[windows.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            // A float's bits are in its order, once those of a negative one are flipped. The index makes the sort stable.
            int bits = BitConverter.SingleToInt32Bits(key(windows[i]));
            keys[i] = ((long)(bits < 0 ? bits ^ int.MaxValue : bits) << 32) + i;
        }

        Array.Sort(keys);
        var sorted = new NoiseWindow[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            sorted[i] = windows[(int)keys[i]];
        }

        return sorted;
    }

    [MethodImpl(Compilation.Hot)]
    private static NoiseWindow Measure(float[] pixels, StopBand band)
    {
        float[] alongY = band.AlongY, alongX = band.AlongX;
        int side = alongX.Length, middle = side / 2;
        float sum = 0, mean = 0, response = 0, least = float.MaxValue, most = float.MinValue;
        float row = 0, nextRow = 0, column = 0, nextColumn = 0;
        for (int y = 0; y < side; y++)
        {
            float filtered = 0, weighted = 0;
            for (int x = 0; x < side; x++)
            {
                float pixel = pixels[y * side + x];
                sum += pixel;
                filtered += alongX[x] * pixel;
                weighted += alongX[x] * alongX[x] * pixel;
                least = float.MinNative(least, pixel);
                most = float.MaxNative(most, pixel);
            }

            response += alongY[y] * filtered;
            mean += alongY[y] * alongY[y] * weighted;
            row += alongX[y] * pixels[middle * side + y];
            nextRow += alongX[y] * pixels[(middle + 1) * side + y];
            column += alongY[y] * pixels[y * side + middle];
            nextColumn += alongY[y] * pixels[y * side + middle + 1];
        }

        float level = sum / pixels.Length, range = Math.Max(most - least, LaneMath.Tiny);
        return new(level, mean, response * response, range, (most - level) / range, (Similarity(row, nextRow), Similarity(column, nextColumn)));
    }

    private static float Similarity(float a, float b) => 2 * a * b / Math.Max(a * a + b * b, LaneMath.Tiny);
}
