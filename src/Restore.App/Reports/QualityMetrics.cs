using Restore.Engine.Imaging.Speckle;

namespace Restore.App.Reports;

/// <summary>How near an image is to a clean reference, over the pixels that both have.</summary>
/// <param name="Psnr">In dB, with the reference's largest value as the peak.</param>
/// <param name="Ssim">The mean structural similarity of Wang and others over 7 x 7 windows of each slice, with the same peak.</param>
internal sealed record QualityMetrics(double Psnr, double Ssim)
{
    public const int Window = 7;

    // The fractions of the peak that keep the similarity stable where means or variances are near zero.
    private const double MeanStabiliser = 0.01, VarianceStabiliser = 0.03;

    public static QualityMetrics Of(Volume image, Volume reference)
    {
        var errors = Errors(image, reference);
        return From(errors, Similarity(image, reference, errors.Peak));
    }

    /// <summary>Decibels have no peak and no zero, so their intensities are compared.</summary>
    public static Volume Comparable(Volume image, RestoreOptions options) => options.Decibels ? DecibelScale.ToIntensity(image) : image;

    /// <summary>From sums, which may have been gathered a piece at a time.</summary>
    public static QualityMetrics From((double Peak, double Squares, double Count) errors, (double Total, double Windows) similarity) =>
        new(10 * Math.Log10(errors.Peak * errors.Peak * errors.Count / errors.Squares), similarity.Total / similarity.Windows);

    public static (double Peak, double Squares, double Count) Errors(Volume image, Volume reference)
    {
        double peak = 0, squares = 0, count = 0;
        for (int i = 0; i < image.Pixels.Length; i++)
        {
            double error = (double)image.Pixels[i] - reference.Pixels[i];
            if (!double.IsNaN(error))
            {
                peak = Math.Max(peak, reference.Pixels[i]);
                squares += error * error;
                count++;
            }
        }

        return (peak, squares, count);
    }

    public override string ToString() => $"PSNR {Psnr:F2} dB, SSIM {Ssim:F3}";

    public static (double Total, double Windows) Similarity(Volume image, Volume reference, double peak)
    {
        (int depth, int height, int width) = image.Shape;
        int rows = Math.Min(Window, height);
        int columns = Math.Min(Window, width);
        double n = rows * columns;
        double c1 = Math.Pow(MeanStabiliser * peak, 2);
        double c2 = Math.Pow(VarianceStabiliser * peak, 2);
        double total = 0, windows = 0;
        var strips = new Moments[width];
        for (int row = 0; row < depth * height; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            for (int x = 0; x < width && y + rows <= height; x++)
            {
                strips[x] = default;
                for (int dy = 0; dy < rows; dy++)
                {
                    strips[x] += Moments.Of(image[z, y + dy, x], reference[z, y + dy, x]);
                }

                Moments m = default;
                for (int dx = 0; dx < columns && x + 1 >= columns; dx++)
                {
                    m += strips[x - dx];
                }

                double a = m.A / n, b = m.B / n, unbias = n / Math.Max(n - 1, 1);
                double similarity = (2 * a * b + c1) * (2 * unbias * (m.Product / n - a * b) + c2)
                    / ((a * a + b * b + c1) * (unbias * (m.Squares / n - a * a - b * b) + c2));
                if (x + 1 >= columns && !double.IsNaN(similarity))
                {
                    total += similarity;
                    windows++;
                }
            }
        }

        return (total, windows);
    }

    private readonly record struct Moments(double A, double B, double Squares, double Product)
    {
        public static Moments Of(double a, double b) => new(a, b, a * a + b * b, a * b);

        public static Moments operator +(Moments p, Moments q) => new(p.A + q.A, p.B + q.B, p.Squares + q.Squares, p.Product + q.Product);
    }
}
