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

        List<Volume> psfs = [];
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
                psfs.AddRange(read.PerChannel);
                warnings.AddRange(read.Warnings);
                fileVoxel ??= read.Voxel;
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
            psfs.Add(psfs[0]);
        }

        return new ResolvedPsfs(psfs, warnings, voxel ?? fileVoxel)
        {
            Oversampling = oversampling,
            Findings = optics?.Findings ?? [],
            Completed = optics is { Findings.Count: > 0 } ? optics.Sources : [],
        };
    }
}
