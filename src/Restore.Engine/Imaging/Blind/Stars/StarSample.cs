using Restore.Engine.Imaging.Stars;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>The peaks of a field, sorted into stars and the rest. Wide stars are sought in binned pixels, where noise does not split their tops.</summary>
internal sealed class StarSample
{
    // A larger field is sampled by patches.
    private const int WholeSide = 1536, PatchSide = 400, MostPatchesAcross = 6;

    private const int MostPeaks = 3000;

    // In deviations of the sky. Fainter stars serve only where there are few.
    private const double BrightHeight = 10, FaintHeight = 4, LeastHeight = 2.5, LeastHeightIfBinned = 1.3;
    private const int EnoughStars = 20;

    private const double WidestUnbinned = 7, BinnedFwhm = 3.5;
    private const int FaintBinning = 4, LeastBinnedSide = 48;

    private readonly SkyPatch[] patches;
    private readonly Lazy<(Source[] All, Source[] Bright, Source[] Stars)> peaks;

    private StarSample(PsfSearch search, int binning)
    {
        Binning = binning;
        Shape whole = search.Scene.Shape;
        Field = new(whole.Height / binning, whole.Width / binning);
        Region[] regions = whole.Count <= WholeSide * WholeSide ? [Region.All(whole)] : search.Spread(PatchSide * Math.Min(binning, 2), MostPatchesAcross);
        patches = Array.ConvertAll(regions, region => new SkyPatch(Binned(search.Read(region)), region.Y / binning, region.X / binning));
        peaks = new(Sorted);
    }

    public int Binning { get; }

    /// <summary>In binned pixels, as all else is.</summary>
    public Shape Field { get; }

    /// <summary>How much of the fine detail is bright: nearly 1 for points, about 0 for edges, textures and noise.</summary>
    public double Brightness
    {
        get
        {
            var details = Array.ConvertAll(patches, patch => patch.Detail());
            return details.Sum(detail => detail.Signed) / details.Sum(detail => detail.All);
        }
    }

    /// <summary>The brightest first.</summary>
    public Source[] Peaks => peaks.Value.All;

    /// <summary>Those that are bright and whole enough to be averaged.</summary>
    public Source[] Bright => peaks.Value.Bright;

    /// <summary>Those of them that have a star's size.</summary>
    public Source[] Stars => peaks.Value.Stars;

    /// <summary>Their median. There must be one.</summary>
    public double Fwhm => StarShape.FwhmInSigmas * Stars.Select(star => star.Spot!.Value.Sigma).Order().ElementAt(Stars.Length / 2);

    /// <summary>The first sample that passes a test: at the image's own scale, or else at one for faint, wide stars.</summary>
    public static StarSample? First(PsfSearch search, Func<StarSample, bool> passes)
    {
        int mostBinning = Math.Min(search.Scene.Shape.Height, search.Scene.Shape.Width) / LeastBinnedSide;
        var plain = new StarSample(search, binning: 1);
        if (!passes(plain))
        {
            return mostBinning >= FaintBinning && new StarSample(search, FaintBinning) is var faint && passes(faint) ? faint : null;
        }

        int binning = plain.Fwhm > WidestUnbinned ? Math.Min(mostBinning, (int)Math.Round(plain.Fwhm / BinnedFwhm)) : 1;
        return binning > 1 && new StarSample(search, binning) is var binned && passes(binned) ? binned : plain;
    }

    private (Source[], Source[], Source[]) Sorted()
    {
        double least = Binning > 1 ? LeastHeightIfBinned : LeastHeight;
        Source[] all = [.. patches.SelectMany(patch => patch.Sources(least)).OrderByDescending(peak => peak.Height).Take(MostPeaks)];
        Array.ForEach(all, peak => peak.Measure());
        Source[] Over(double height) => Array.FindAll(all, peak => peak.Spot is not null && peak.Height > height);
        Source[] bright = Over(BrightHeight).Length >= EnoughStars ? Over(BrightHeight) : Over(Binning > 1 ? least : FaintHeight);
        return (all, bright, StellarLocus.Stars(bright, Field));
    }

    private Volume Binned(Volume pixels)
    {
        if (Binning == 1)
        {
            return pixels;
        }

        var small = new Volume(new(pixels.Shape.Height / Binning, pixels.Shape.Width / Binning));
        for (int y = 0; y < small.Shape.Height * Binning; y++)
        {
            for (int x = 0; x < small.Shape.Width * Binning; x++)
            {
                small[0, y / Binning, x / Binning] += pixels[0, y, x];
            }
        }

        return small;
    }
}
