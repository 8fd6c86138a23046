using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>A kernel, and by how much it explains the spectrum better than no blur, at the scale where that is most.</summary>
internal sealed record Shake(Volume Kernel, double Evidence);

/// <summary>
/// Finds a kernel of any shape, from a scale at which the widest is a few pixels to the full one. A start at too coarse a scale
/// takes texture for blur, and one too fine never finds the ends. So each scale starts afresh too, and the spectrum picks among them.
/// </summary>
internal sealed class ShakeSearch(PsfSearch search)
{
    private const int CropSide = 512;

    // The widest kernel is about this share of the picture, and starts as so many pixels.
    private const double WidestShare = 0.156, FirstSide = 5;
    private const int LeastWidest = 19, MostWidest = 181;

    // The pixels by which a kernel may grow on each side at one scale.
    private const int Room = 4;

    // Kernels this alike are one, and one with this much less evidence than the best is given up.
    private const double SameKernel = 0.93, MostShortfall = 0.15;

    // The finest levels take most of the time, and get fewer rivals. The last leader keeps its place unless it is clearly beaten.
    private const int MostRivals = 3, FineLevels = 2;
    private const double Seniority = 0.015;

    // What each tap costs in evidence, over the pixels that bear on it.
    private const double PriceOfTap = 8;

    // A kernel with a longer axis than this cannot be found from a point at one scale.
    private const double ReachOfFreshStart = 2.5;

    // In variances of the noise: the least price of an edge, and the smoothing of the kernel for each pixel.
    private const double PriceOfNoise = 3, SmoothingOfNoise = 2;

    private static readonly double Growth = Math.Sqrt(2);

    private static readonly Schedule AtEachScale = new(Rounds: 8, Price: 2e-3, Decay: 1.15, Ridge: 2, Faintest: 0.04);

    // Ever weaker edges are let in.
    private static readonly Schedule AtTheEnd = new(Rounds: 10, Price: 1e-3, Decay: 1.4, Ridge: 0.5, Faintest: 0.05);

    public Shake Find(EdgePicture picture)
    {
        double widest = Math.Clamp(WidestShare * Math.Min(picture.Shape.Height, picture.Shape.Width), LeastWidest, MostWidest);
        List<EdgePicture> levels = [picture];
        bool CanShrink() => Math.Min(levels[^1].Shape.Height, levels[^1].Shape.Width) > Growth * (Periodogram.LeastSide + 1);
        while (widest / Math.Pow(Growth, levels.Count - 1) > FirstSide && CanShrink())
        {
            // From two levels up, so that errors of interpolation do not gather.
            levels.Add(levels.Count == 1 ? picture.Shrunk(1 / Growth) : levels[^2].Shrunk(0.5));
        }

        List<Shake> rivals = [];
        int MostSide(int level) => (int)Math.Ceiling(widest / Math.Pow(Growth, level)) + 2;
        for (int level = levels.Count - 1; level >= 0; level--)
        {
            search.Report(levels.Count - 1 - level, levels.Count + 1);
            levels[level] = levels[level].BestCrop(CropSide);
            rivals = [.. rivals.Select(rival => rival with { Kernel = KernelShapes.Enlarged(rival.Kernel, Growth) })];
            bool isFine = level < FineLevels && rivals.Count > 0;
            if (!isFine || KernelShapes.Spread(rivals[0].Kernel).Major < ReachOfFreshStart)
            {
                rivals.Add(new(Psf.Gaussian(0, 0.5, 0.5, new(5, 5)), 0));
            }

            rivals = [.. Ranked(levels[level], rivals, MostSide(level)).Take(level < FineLevels ? MostRivals - 1 : MostRivals)];
        }

        Volume kernel = Refined(levels[0], KernelShapes.Framed(rivals[0].Kernel, Room, MostSide(0)), AtTheEnd);
        return rivals[0] with { Kernel = KernelShapes.Centred(kernel) };
    }

    /// <summary>The rivals refined at one scale, the best first.</summary>
    private List<Shake> Ranked(EdgePicture picture, List<Shake> rivals, int mostSide)
    {
        Volume[] kernels = [.. rivals.Select(rival => Refined(picture, KernelShapes.Framed(rival.Kernel, Room, mostSide), AtEachScale))];
        using var periodogram = new Periodogram(picture, kernels.Max(kernel => Math.Max(kernel.Shape.Height, kernel.Shape.Width)), search.Backend);
        var evidence = new KernelEvidence(periodogram);
        double[] gains = Array.ConvertAll(kernels, evidence.For);
        double Score(int rival) => gains[rival] - PriceOfTap * Math.Pow(PsfGrid.Sharpness(kernels[rival]), -2) / picture.Shape.Count;
        int[] order = [.. Enumerable.Range(0, kernels.Length).OrderByDescending(rival => Score(rival) + (rival == 0 ? Seniority : 0))];
        List<Shake> ranked = [];
        foreach (int rival in order.Where(rival => Score(rival) > Score(order[0]) - MostShortfall))
        {
            if (ranked.TrueForAll(better => KernelShapes.Likeness(better.Kernel, kernels[rival]) < SameKernel))
            {
                ranked.Add(new(kernels[rival], Math.Max(rivals[rival].Evidence, Score(rival))));
            }
        }

        return ranked;
    }

    private Volume Refined(EdgePicture picture, Volume kernel, Schedule schedule)
    {
        using var level = new ShakeLevel(picture, kernel.Shape, search.Backend);
        double variance = picture.Noise * picture.Noise;
        for (int round = 0; round < schedule.Rounds; round++)
        {
            search.Monitor.Cancellation.ThrowIfCancellationRequested();
            level.FindEdges(kernel, Math.Max(PriceOfNoise * variance, schedule.Price / Math.Pow(schedule.Decay, round)));
            kernel = level.FitKernel(kernel, schedule.Ridge, SmoothingOfNoise * variance * picture.Shape.Count);
            kernel = KernelShapes.Pruned(kernel, schedule.Faintest);
        }

        return kernel;
    }

    /// <param name="Rounds">Of cartoon and kernel.</param>
    /// <param name="Price">Of an edge in the first.</param>
    /// <param name="Decay">What that is divided by in each.</param>
    /// <param name="Ridge">Keeps the kernel from breaking into points.</param>
    /// <param name="Faintest">The share of its peak under which a tap is noise.</param>
    private sealed record Schedule(int Rounds, double Price, double Decay, double Ridge, double Faintest);
}
