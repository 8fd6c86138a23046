namespace Restore.Engine.Imaging.Stars;

/// <summary>
/// The fit fixes a star's flux, place and spread, but not its pixels: noise breaks a faint one up, and one that is wider than the PSF
/// turns hollow or splits in two. Such stars are drawn again as Gaussians with those moments.
/// </summary>
internal static class StarDrawing
{
    // A narrower Gaussian would not keep its centre between pixels.
    private const double LeastVariance = 0.3;

    // From about here on the spread is more than noise.
    private const double SignificanceOfShape = 20;

    private const double ReachInDeviations = 3;

    /// <param name="points">The layer of points, which is changed.</param>
    /// <param name="sites">Its stars.</param>
    /// <param name="pointVariance">That of a true point.</param>
    public static void Redraw(Volume points, StarSites sites, double pointVariance)
    {
        List<Moments> redrawn = [];
        foreach (IGrouping<Star, int> star in sites.ByStar())
        {
            var moments = Moments.Of(points, star);
            double evidence = 1 / (1 + Math.Pow(SignificanceOfShape / star.Key.Significance, 2));
            moments = moments.Toward(pointVariance, 1 - evidence);
            bool isFaint = star.Key.Significance < SignificanceOfShape;

            // Under an undersampled PSF, drawing would make a point wider than it was observed.
            bool isPoint = sites.Shape.Sigma < 1 ? moments.Major < 2 * LeastVariance : moments.Major < LeastVariance && !isFaint;
            if (moments.Flux > 0 && !isPoint)
            {
                redrawn.Add(moments.Widened(Math.Max(0, LeastVariance - moments.Minor)));
                star.ToList().ForEach(index => points.Pixels[index] = 0);
            }
        }

        redrawn.ForEach(moments => Draw(points, moments));
    }

    private static void Draw(Volume points, Moments star)
    {
        int width = points.Shape.Width;
        double radius = 1 + ReachInDeviations * Math.Sqrt(star.Major);
        int[] pixels = [.. StarSites.Disk((int)Math.Round(star.Y), (int)Math.Round(star.X), radius, points.Shape)];
        double[] shares = Array.ConvertAll(pixels, index => star.Profile(index / width, index % width));
        double scale = star.Flux / shares.Sum();
        for (int i = 0; i < pixels.Length; i++)
        {
            points.Pixels[pixels[i]] += (float)(scale * shares[i]);
        }
    }

    /// <summary>A flux, its centre, and its variances along y and x with their covariance.</summary>
    private readonly record struct Moments(double Flux, double Y, double X, double Down, double Across, double Mixed)
    {
        public double Major => (Down + Across) / 2 + double.Hypot((Down - Across) / 2, Mixed);

        public double Minor => Down + Across - Major;

        public static Moments Of(Volume points, IEnumerable<int> pixels)
        {
            int width = points.Shape.Width;
            double flux = pixels.Sum(index => (double)points.Pixels[index]);
            double Mean(Func<int, int, double> of) => pixels.Sum(index => points.Pixels[index] * of(index / width, index % width)) / flux;
            double y = Mean((row, _) => row);
            double x = Mean((_, column) => column);
            double down = Mean((row, _) => (row - y) * (row - y));
            double across = Mean((_, column) => (column - x) * (column - x));
            return new(flux, y, x, down, across, Mean((row, column) => (row - y) * (column - x)));
        }

        /// <summary>The spread, a share of the way to a round one.</summary>
        public Moments Toward(double variance, double share) => this with
        {
            Down = double.Lerp(Down, variance, share),
            Across = double.Lerp(Across, variance, share),
            Mixed = Mixed * (1 - share),
        };

        public Moments Widened(double variance) => this with { Down = Down + variance, Across = Across + variance };

        public double Profile(int y, int x)
        {
            double down = y - Y, across = x - X;
            double form = Across * down * down - 2 * Mixed * down * across + Down * across * across;
            return Math.Exp(-form / (2 * (Down * Across - Mixed * Mixed)));
        }
    }
}
