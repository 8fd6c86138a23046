using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Stars;

/// <summary>The pixels of a picture that may hold points: a small disk for each star, and the saturated patches that are no single star.</summary>
internal sealed class StarSites
{
    private const double LeastRadius = 1.5, RadiusInSigmas = 1.2;

    // A brighter star shows more of the PSF's error, and may show a close companion.
    private const double GrowthPerDecade = 0.25, FaintSignificance = 5;

    private readonly Volume picture;
    private readonly StarKinds kinds;
    private readonly List<Star> stars = [];
    private readonly List<ClippedCore> cores = [];

    public StarSites(Recipe recipe, Volume picture, Shape origin)
    {
        this.picture = picture;
        kinds = new(recipe.Options, origin);
        Pixels = new(picture.Shape);
        foreach ((Volume psf, StarShape shape) in kinds.All)
        {
            Add(recipe, psf, shape);
        }

        foreach (int index in stars.SelectMany(DiskOf))
        {
            Pixels.Add(index);
        }
    }

    public IReadOnlyList<ClippedCore> Cores => cores;

    /// <summary>That of the widest stars.</summary>
    public StarShape Shape => kinds.All[^1].Shape;

    public PixelSet Pixels { get; }

    /// <summary>The indices of a frame's pixels within a radius of one.</summary>
    public static IEnumerable<int> Disk(int y, int x, double radius, Shape frame)
    {
        int reach = (int)radius;
        for (int row = Math.Max(y - reach, 0); row <= Math.Min(y + reach, frame.Height - 1); row++)
        {
            int half = (int)Math.Sqrt(radius * radius - (row - y) * (row - y));
            for (int column = Math.Max(x - half, 0); column <= Math.Min(x + half, frame.Width - 1); column++)
            {
                yield return row * frame.Width + column;
            }
        }
    }

    /// <summary>Each star with the pixels of its disk that lie no nearer to another.</summary>
    public IEnumerable<IGrouping<Star, int>> ByStar()
    {
        int width = picture.Shape.Width;
        double Distance(Star star, int index) => double.Hypot(index / width - star.Y, index % width - star.X);
        Dictionary<int, Star> owners = [];
        foreach (Star star in stars)
        {
            foreach (int index in DiskOf(star))
            {
                if (!owners.TryGetValue(index, out Star owner) || Distance(star, index) < Distance(owner, index))
                {
                    owners[index] = star;
                }
            }
        }

        return owners.GroupBy(pair => pair.Value, pair => pair.Key);
    }

    /// <summary>Finds the stars of one width, in the part of the picture that has it.</summary>
    private void Add(Recipe recipe, Volume psf, StarShape shape)
    {
        var finder = new StarFinder(recipe, shape, picture);
        var clipped = new ClippedCores(picture, recipe.Options.Saturation, psf, finder);
        bool IsOwn(Star star) => kinds.At(star.Y, star.X) == shape;
        bool IsClipped(Star star) => picture[0, star.Y + shape.PeakDown, star.X + shape.PeakAcross] >= recipe.Options.Saturation;
        ClippedCore[] own = [.. clipped.Cores.Where(core => IsOwn(core.Star))];
        cores.AddRange(own);
        stars.AddRange(finder.Find().Where(star => IsOwn(star) && !IsClipped(star)));
        stars.AddRange(own.Select(core => core.Star));
        foreach (int index in clipped.Others.Where(index => kinds.At(index / picture.Shape.Width, index % picture.Shape.Width) == shape))
        {
            Pixels.Add(index);
        }
    }

    private IEnumerable<int> DiskOf(Star star)
    {
        double sigma = kinds.At(star.Y, star.X).Sigma;
        double decades = Math.Log10(Math.Max(1, star.Significance / FaintSignificance));
        return Disk(star.Y, star.X, Math.Max(LeastRadius, sigma * (RadiusInSigmas + GrowthPerDecade * decades)), picture.Shape);
    }
}
