namespace Restore.Engine.Imaging.Psfs;

/// <summary>The level and the noise of the floor under a PSF or a bead.</summary>
internal readonly record struct Background(double Level, double Noise)
{
    private const int MostSamples = 1 << 14;

    // The standard deviation of Gaussian noise over its median absolute deviation.
    private const double SigmaPerMedianDeviation = 1.4826;

    /// <summary>The median and the robust deviation of the first and last rows and columns of the slices.</summary>
    public static Background Of(Volume image)
    {
        float[] border = Border(image, MostSamples);
        float level = Median(border);
        foreach (ref float value in border.AsSpan())
        {
            value = Math.Abs(value - level);
        }

        return new Background(level, SigmaPerMedianDeviation * Median(border));
    }

    /// <summary>The same as a mean and a deviation without the bright pixels. A median of counts is up to half of one off.</summary>
    public static Background MeanOf(Volume image)
    {
        const int Rounds = 3, MostPixels = 1 << 21;
        const double MostDeviations = 4;
        float[] border = Border(image, MostPixels);
        Background found = Of(image);
        for (int round = 0; round < Rounds; round++)
        {
            // With counts so low that most are equal, the first round takes them all.
            double bound = round == 0 && found.Noise == 0 ? double.PositiveInfinity : MostDeviations * found.Noise;
            double count = 0, sum = 0, squares = 0;
            foreach (float value in border)
            {
                double excess = value - found.Level;
                count += Math.Abs(excess) <= bound ? 1 : 0;
                sum += Math.Abs(excess) <= bound ? excess : 0;
                squares += Math.Abs(excess) <= bound ? excess * excess : 0;
            }

            found = count == 0 ? found : new(found.Level + sum / count, Math.Sqrt(Math.Max(0, squares / count - Math.Pow(sum / count, 2))));
        }

        return found;
    }

    private static float[] Border(Volume image, int most)
    {
        (int depth, int height, int width) = image.Shape;

        // A single row or column is all border, so only its ends count.
        int across = height > 1 ? width : 0;
        int down = width > 1 ? height : 0;
        int around = Math.Max(across + down, 1);
        long total = (long)depth * around;
        float[] border = new float[2 * Math.Min(total, most)];
        for (int i = 0; i < border.Length / 2; i++)
        {
            (long z, long at) = Math.DivRem(i * total / (border.Length / 2), around);
            border[2 * i] = at < across ? image[(int)z, 0, (int)at] : image[(int)z, (int)at - across, 0];
            border[2 * i + 1] = at < across ? image[(int)z, height - 1, (int)at] : image[(int)z, (int)at - across, width - 1];
        }

        return border;
    }

    private static float Median(float[] values)
    {
        Array.Sort(values);
        return values[values.Length / 2];
    }
}
