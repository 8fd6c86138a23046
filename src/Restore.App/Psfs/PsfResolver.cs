using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <summary>Turns what --psf says into one PSF for each channel of an image.</summary>
internal static class PsfResolver
{
    /// <summary>A single PSF, as a problem file names it.</summary>
    public static ResolvedPsfs Resolve(string source, string baseFolder)
    {
        ResolvedPsfs psfs = Resolve(new PsfRequest([source]) { BaseFolder = baseFolder, ReadsSkyScale = false }, image: null);
        return psfs.PerChannel.Count == 1
            ? psfs
            : throw new InvalidInputException($"The PSF {source} has {psfs.PerChannel.Count} channels. Give a PSF with one.");
    }

    /// <summary>Without an image, gives as many PSFs as the sources hold.</summary>
    public static ResolvedPsfs Resolve(PsfRequest request, ImageDescription? image)
    {
        if (request.Oversampling is not null && !request.Files.Any())
        {
            throw new InvalidInputException("--psf-oversampling describes a PSF file, and none is named. Leave it out.");
        }

        if (request.Grid is not null && !request.Files.Any())
        {
            throw new InvalidInputException("--psf-grid describes a PSF file, and none is named. Leave it out.");
        }

        request = image is null ? request : BlindSource.WithoutRepeated(request, image.Channels);
        List<Volume> psfs = [];
        Dictionary<int, VaryingPsf> varying = [];
        Dictionary<int, string> sought = [], findings = [];
        List<PlaneScale?> oversampling = [];
        List<string> warnings = VoxelUnits.Check(request, image) is { } doubt ? [doubt] : [];
        VoxelSize? voxel = request.Voxel ?? image?.Voxel, fileVoxel = null;
        OpticsFromFile? optics = OpticsFromFile.For(request, image);
        warnings.AddRange(optics?.Warnings ?? []);
        IReadOnlyList<string> sources = optics is { Findings.Count: > 0 } ? optics.Sources : request.Sources;
        Dictionary<string, Volume> built = [];
        foreach (string source in sources.Count > 0 ? sources : [PsfSpec.None])
        {
            if (request.PathOf(source) is { } path)
            {
                ResolvedPsfs read = PsfFile.Read(path, request, image, voxel);
                oversampling.AddRange(read.Oversampling);
                read.Varying.ToList().ForEach(grid => varying[psfs.Count + grid.Key] = grid.Value);
                read.Findings.ToList().ForEach(finding => findings[psfs.Count + finding.Key] = finding.Value);
                psfs.AddRange(read.PerChannel);
                warnings.AddRange(read.Warnings);
                fileVoxel ??= read.Voxel;
            }
            else if (BlindSource.Is(source) && image is not null)
            {
                // The stand-in of a microscope shows a fault in its keys before the search.
                sought[psfs.Count] = source;
                psfs.Add(PsfSpec.Build(OpticalSpec.Parse(source)?.AtDepth(0).ToString() ?? PsfSpec.None, request.Size, voxel, image.Shape));
            }
            else
            {
                // Colours go together if they share a PSF, which one spec for all of them must still give.
                Volume? shared = request.Sources.Count == 1 ? built.GetValueOrDefault(source) : null;
                built[source] = shared ?? PsfSpec.Build(source, request.Size, voxel, image?.Shape, request.SpansStack);
                psfs.Add(built[source]);
            }

            if (image?.Shape.Depth == 1 && psfs[^1].Shape.Depth > 1)
            {
                throw new InvalidInputException(
                    $"The PSF {source} is 3-D ({psfs[^1].Shape}), but the image is 2-D. Give a 2-D PSF, or name the image's axes with --axes.");
            }
        }

        int channels = image?.Channels ?? psfs.Count;
        if (psfs.Count != 1 && psfs.Count != channels)
        {
            throw new InvalidInputException(
                $"There are {psfs.Count} PSFs for {channels} channel{(channels == 1 ? "" : "s")}. Give one PSF for all channels, or one for each.");
        }

        while (psfs.Count < channels)
        {
            ShareFirst(varying, psfs.Count);
            ShareFirst(sought, psfs.Count);
            psfs.Add(psfs[0]);
        }

        return new ResolvedPsfs(psfs, warnings, voxel ?? fileVoxel)
        {
            Oversampling = oversampling,
            Varying = varying,
            Sought = sought,
            Findings = findings.Concat(optics?.Findings ?? []).DistinctBy(finding => finding.Key).ToDictionary(),
            Completed = optics is { Findings.Count: > 0 } ? optics.Sources : [],
        };
    }

    /// <summary>The PSFs with what the searches found in place of their stand-ins.</summary>
    public static ResolvedPsfs With(ResolvedPsfs psfs, IReadOnlyList<PsfRecord> found, PsfRequest request, ImageDescription image)
    {
        Volume[] perChannel = [.. psfs.PerChannel];
        var varying = psfs.Varying.ToDictionary();
        var findings = psfs.Findings.ToDictionary();
        IReadOnlyList<string> known = psfs.Completed.Count > 0 ? psfs.Completed : BlindSource.WithoutRepeated(request, image.Channels).Sources;
        string[] sources = [.. perChannel.Select((_, channel) => known[Math.Min(channel, known.Count - 1)])];
        foreach (PsfRecord record in found)
        {
            VaryingPsf? grid = record.Pixels?.ToGrid();
            Volume psf = grid?.InMiddleOf(image.Shape) ?? PsfSpec.Build(record.Source, request.Size, psfs.Voxel, image.Shape, request.SpansStack);
            foreach (int channel in record.Channels)
            {
                perChannel[channel] = psf;
                sources[channel] = record.Source;
                findings[channel] = findings.TryGetValue(channel, out string? told) ? $"{told}; {record.Description}" : record.Description;
                if (grid is { Psfs.Count: > 1 })
                {
                    varying[channel] = grid;
                }
            }
        }

        return psfs with
        {
            PerChannel = perChannel,
            Varying = varying,
            Sought = new Dictionary<int, string>(),
            Findings = findings,
            Warnings = [.. psfs.Warnings, .. found.SelectMany(record => record.Warnings).Distinct()],
            Completed = perChannel.Distinct().Count() == 1 ? sources[..1] : sources,
        };
    }

    private static void ShareFirst<TValue>(Dictionary<int, TValue> byChannel, int channel)
    {
        if (byChannel.TryGetValue(0, out TValue? first))
        {
            byChannel[channel] = first;
        }
    }
}
