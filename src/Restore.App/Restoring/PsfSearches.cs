using Restore.App.Psfs;
using Restore.App.Reports;
using Restore.Engine.Imaging.Blind;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>Finds the PSFs that an input's options leave to its pixels.</summary>
internal static class PsfSearches
{
    // A mosaic is searched in one of its green sites, whose pixels lie so far apart.
    private const int SiteStep = 2;

    // A PSF of the stored values must fit so much better than one of their light.
    private const double LeastRatioOfEvidence = 1.15;

    /// <param name="dataset">Gets the PSFs that it still seeks.</param>
    /// <param name="stored">Those of an unfinished run, which take the place of any search.</param>
    /// <param name="threads">For the search of a depth. The others work on crops too small to share.</param>
    /// <param name="monitor">Progress and cancellation.</param>
    public static void Complete(Dataset dataset, IReadOnlyList<PsfRecord>? stored, int threads, RunMonitor monitor)
    {
        InputPsfs psfs = dataset.Psfs;
        if (psfs.Sought.Count == 0 || (stored is null && psfs.Found.Count > 0))
        {
            return;
        }

        IReadOnlyList<PsfRecord> found = stored ?? InLightOrAsStored(dataset, threads, monitor);
        if (!found.SelectMany(record => record.Channels).Order().SequenceEqual(psfs.Sought.Keys.Order()))
        {
            throw new InvalidInputException($"The unfinished run of {dataset.Path} lacks the PSFs that it found. Add --force to start again.");
        }

        dataset.Adopt(found);
    }

    /// <summary>A camera's own curve may be far from sRGB, and a program may have blurred the stored values. So those are searched too.</summary>
    private static PsfRecord[] InLightOrAsStored(Dataset dataset, int threads, RunMonitor monitor)
    {
        PsfRecord[] inLight = Search(dataset, threads, monitor);
        if (!dataset.Curve.DecodesByAssumption || inLight is not [{ Evidence: { } evidence }])
        {
            return inLight;
        }

        dataset.StopDecoding();
        PsfRecord inStored = Search(dataset, threads, monitor)[0];
        return inStored.Evidence > LeastRatioOfEvidence * evidence ? [inStored with { ActsOnStored = true }] : inLight;
    }

    private static PsfRecord[] Search(Dataset dataset, int threads, RunMonitor monitor)
    {
        IReadOnlyDictionary<int, string> sought = dataset.Psfs.Sought;
        bool isShared = dataset.HasColours && sought.Count == dataset.Psfs.InFile.PerChannel.Count && sought.Values.Distinct().Count() == 1;
        int[][] groups = isShared ? [[.. sought.Keys]] : [.. sought.Keys.Select(int[] (channel) => [channel])];
        return Array.ConvertAll(groups, channels =>
        {
            OpticalSpec? optical = OpticalSpec.Parse(sought[channels[0]]);
            int[] searched = dataset.Layout.Mosaic is { } mosaic ? [Math.Max(0, mosaic.Pattern.IndexOf('G', StringComparison.OrdinalIgnoreCase))] : channels;
            using Backend cpu = Backend.Open("cpu", optical is null ? 1 : threads);
            RestoreOptions options = dataset.OptionsFor(searched[0]);
            var search = new PsfSearch(dataset.SceneOf(searched), options, cpu, monitor.About(dataset.Label(null, isShared ? null : channels[0])));
            return optical is null
                ? InPicture(search, sought[channels[0]], channels, dataset.Layout.Mosaic is null ? 1 : SiteStep)
                : AtDepth(search, optical, channels);
        });
    }

    private static PsfRecord AtDepth(PsfSearch search, OpticalSpec spec, int[] channels)
    {
        Volume Model(Optics optics, Shape? size) => spec.AtDepth(optics.Depth).Build(size, search.Options.Voxel, search.Scene.Shape, spansStack: true);
        FoundPsf found = DepthSearch.Find(search, spec.Optics, Model);
        OpticalSpec settled = spec.AtDepth(found.Parameter!.Value).Filled(OpticalSpec.Reach, found.Reach);
        return new(channels, settled.ToString(), found.Description, [.. found.Warnings]);
    }

    /// <summary>The record is in the file's own pixels, of which <paramref name="step"/> lie between those that were searched.</summary>
    private static PsfRecord InPicture(PsfSearch search, string asked, int[] channels, int step)
    {
        FoundPsf found = PsfFinder.Find(search, BlindSource.KindOf(asked));
        string source = found.Kind switch
        {
            BlurKind.None => PsfSpec.None,
            BlurKind.Gaussian or BlurKind.Disk => $"{EnumNames.Of(found.Kind)}:{step * found.Parameter}",
            _ => EnumNames.Of(found.Kind),
        };
        string unit = step > 1 && found.Psf is not null ? " (in the pixels of one colour)" : "";
        var record = new PsfRecord(channels, source, found.Description + unit, [.. found.Warnings]) { Evidence = found.Evidence };
        if (!BlindSource.Is(source))
        {
            return record;
        }

        VaryingPsf grid = found.Varying ?? new([0], [0], [found.Psf!]);
        Volume Finer(Volume psf) => PsfResampling.ToVoxel(psf, new(0, step, step), new(0, 1, 1));
        return record with { Pixels = PsfPixels.Of(grid.Map(Finer).Scaled(step)) };
    }
}
