using System.Runtime.CompilerServices;

namespace Restore.Formats.Fits;

/// <summary>Turns the integers of a compressed tile back into floating point, taking off the dither that was added to them.</summary>
internal static class FitsQuantisation
{
    private const int Period = 10000;
    private const long ExactZero = -2147483646;

    private static readonly float[] Dither = MakeDither();

    /// <summary><paramref name="seed"/> is the tile's place in the dither sequence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Restore(long[] words, string? method, long seed, double scale, double zero, double? blank)
    {
        bool keepsZeros = method == "SUBTRACTIVE_DITHER_2";
        bool dithered = keepsZeros || method == "SUBTRACTIVE_DITHER_1";
        if (!dithered && method is not (null or "NO_DITHER" or "NONE"))
        {
            throw new NotSupportedException($"its quantisation, {method}, is not supported. Unpack it with funpack");
        }

        double[] values = new double[words.Length];
        for (int i = 0, next = Period; i < words.Length; i++, next++)
        {
            if (next >= Period)
            {
                next = (int)(Dither[(seed + Period) % Period] * 500.0);
                seed++;
            }

            if (words[i] == blank)
            {
                values[i] = double.NaN;
            }
            else if (keepsZeros && words[i] == ExactZero)
            {
                values[i] = 0;
            }
            else
            {
                double level = dithered ? words[i] - (double)Dither[next] + 0.5 : words[i];
                values[i] = level * scale + zero;
            }
        }

        return values;
    }

    // The standard prescribes the generator of Park and Miller, from a seed of 1.
    private static float[] MakeDither()
    {
        float[] values = new float[Period];
        long state = 1;
        for (int i = 0; i < Period; i++)
        {
            state = state * 16807 % int.MaxValue;
            values[i] = (float)((double)state / int.MaxValue);
        }

        return values;
    }
}
