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
        foreach (string source in request.Sources.Count > 0 ? request.Sources : [PsfSpec.None])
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
                psfs.Add(PsfSpec.Build(source, request.Size, voxel, image?.Shape, request.SpansStack));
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

        return new ResolvedPsfs(psfs, warnings, voxel ?? fileVoxel) { Oversampling = oversampling };
    }
}
