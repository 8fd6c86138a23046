using Restore.Engine.Imaging.Psfs;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>Reads the PSFs in a file and fits them to an image's grid.</summary>
internal static class PsfFile
{
    public static ResolvedPsfs Read(string path, PsfRequest request, VoxelSize? imageVoxel)
    {
        if (!Path.Exists(path))
        {
            throw new InvalidInputException($"The PSF {path} does not exist. Name a file, or {PsfSpec.Examples}.");
        }

        using ImageReader reader = ImageFiles.Open(path, request.Reading);
        ImageDescription file = reader.Description;
        if (file.Times > 1)
        {
            throw new InvalidInputException($"The PSF {path} has {file.Times} time points. If they are slices, rename them with restore convert --axes.");
        }

        List<Volume> psfs = [];
        List<string> warnings = [.. reader.Warnings];
        for (int channel = 0; channel < file.Channels; channel++)
        {
            Volume measured = reader.Read(0, channel);
            string name = file.Channels > 1 ? $"{path}, channel {channel + 1}" : path;
            try
            {
                psfs.Add(Prepare(measured, file, imageVoxel, request, warning => warnings.Add($"{name}: {warning}")));
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"{name}: {error.Message}", error);
            }
        }

        // A grey kernel saved as a colour picture is one PSF, not three.
        bool grey = file.IsRgb && psfs.TrueForAll(psf => psf.Pixels.AsSpan().SequenceEqual(psfs[0].Pixels));
        return new ResolvedPsfs(grey ? [psfs[0]] : psfs, warnings, file.Voxel);
    }

    private static Volume Prepare(Volume measured, ImageDescription file, VoxelSize? wanted, PsfRequest request, Action<string> warn)
    {
        if (request.IsBead && measured.Pixels.Count(value => value >= file.Saturation) > 1)
        {
            warn("it has saturated pixels, which flatten the peak of a PSF. Use a shorter exposure.");
        }

        Volume psf = request.IsBead ? Psf.FromBead(measured, warn) : MeasuredPsf.Prepare(measured, request.Centre, warn);
        if (file.Voxel is { } from && wanted is { } to && PsfResampling.ToVoxel(psf, from, to) is var resampled && resampled != psf)
        {
            warn($"the PSF was resampled from its voxel size, {Calibration.From(from)}, to {Calibration.From(to)}.");
            psf = resampled;
        }

        return request.Size is { } size ? PsfGrid.Normalise(PsfGrid.Reframe(psf, size)) : psf;
    }
}
