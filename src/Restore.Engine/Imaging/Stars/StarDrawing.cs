namespace Restore.Engine.Imaging.Stars;

/// <summary>
/// The fit fixes a star's flux, place and spread, but not its pixels: noise breaks a faint one up, and one that is wider than the PSF
/// turns hollow or splits in two. So stars are drawn again with those moments, as points or as Gaussians.
/// </summary>
internal static class StarDrawing
{
    // A narrower Gaussian would not keep its centre between pixels.
    private const double LeastVariance = 0.3;

    // From about here on the spread is more than noise.
    private const double SignificanceOfShape = 20;

    // What an unfinished fit and a small error of the PSF add to a point.
    private const double VarianceOfDoubt = 0.2;

    private const double ReachInDeviations = 3;

    /// <param name="points">The layer of points, which is changed.</param>
    /// <param name="sites">Its stars.</param>
    /// <param name="pointVariance">That of a true point in the fit.</param>
    /// <param name="keepsRound">Whether points keep one shape wherever they lie, and are not made as sharp as the pixels allow.</param>
    public static void Redraw(Volume points, StarSites sites, double pointVariance, bool keepsRound)
    {
        List<Moments> sharp = [], soft = [];
        foreach (IGrouping<Star, int> star in sites.ByStar())
        {
            double evidence = 1 / (1 + Math.Pow(SignificanceOfShape / star.Key.Significance, 2));
            Moments moments = Moments.Of(points, star).Toward(pointVariance, 1 - evidence);
            bool isPoint = moments.Major < pointVariance + VarianceOfDoubt;
            bool isRoundAlready = isPoint && star.Key.Significance > SignificanceOfShape;
            if (moments.Flux is not > 0 || (keepsRound && isRoundAlready))
            {
                continue;
            }

            (isPoint && !keepsRound ? sharp : soft).Add(moments);
            star.ToList().ForEach(index => points.Pixels[index] = 0);
        }

        sharp.ForEach(moments => Share(points, moments));
        soft.ForEach(moments => Draw(points, moments.Widened(Math.Max(0, LeastVariance - moments.Minor))));
    }

    /// <summary>
    /// Steep wings cannot tell a brighter star from a wider one. So the flux of a large saturated core is held near that which its size implies.
    /// </summary>
    /// <param name="points">The layer of points, which is changed.</param>
    /// <param name="sites">Its stars.</param>
    /// <param name="smooth">The other layer.</param>
    /// <param name="ceiling">The saturation level, in the same units.</param>
    public static void BoundCores(Volume points, StarSites sites, Volume smooth, double ceiling)
    {
        const double LeastRadius = 2, MostRatio = 1.12;
        ILookup<Star, ClippedCore> cores = sites.Cores.Where(core => core.Radius >= LeastRadius).ToLookup(core => core.Star);
        foreach (IGrouping<Star, int> star in sites.ByStar().Where(star => cores.Contains(star.Key)))
        {
            double implied = cores[star.Key].First().FluxOverCeiling * (ceiling - star.Average(index => smooth.Pixels[index]));
            double fitted = star.Sum(index => (double)points.Pixels[index]);
            if (implied > 0 && fitted > 0)
            {
                float factor = (float)(Math.Clamp(fitted, implied / MostRatio, implied * MostRatio) / fitted);
                star.ToList().ForEach(index => points.Pixels[index] *= factor);
            }
        }
    }

    /// <summary>Among the four pixels around it, which keeps its centre.</summary>
    private static void Share(Volume points, Moments star)
    {
        for (int y = (int)star.Y; y <= Math.Min(star.Y + 1, points.Shape.Height - 1); y++)
        {
            for (int x = (int)star.X; x <= Math.Min(star.X + 1, points.Shape.Width - 1); x++)
            {
                points[0, y, x] += (float)(star.Flux * (1 - Math.Abs(y - star.Y)) * (1 - Math.Abs(x - star.X)));
            }
        }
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
