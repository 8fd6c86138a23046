using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <summary>Reads the PSFs in a file and fits them to an image's grid.</summary>
internal static class PsfFile
{
    public static ResolvedPsfs Read(string path, PsfRequest request, ImageDescription? image, VoxelSize? imageVoxel)
    {
        if (!Path.Exists(path))
        {
            throw new InvalidInputException($"The PSF {path} does not exist. Name a file, or {PsfSpec.Examples}.");
        }

        // Three planes are a PSF for each channel only if the image has three.
        bool isPerColour = image is { Channels: 3, Shape.Depth: 1 };
        using ImageReader reader = ImageFiles.Open(path, request.Reading with { SeesColourPlanes = isPerColour });
        ImageDescription file = reader.Description;
        if (file.Times > 1)
        {
            throw new InvalidInputException($"The PSF {path} has {file.Times} time points. If they are slices, rename them with restore convert --axes.");
        }

        if (file.Complex is not null)
        {
            throw new InvalidInputException($"The PSF {path} holds complex numbers. Write their intensity with restore convert --type float32.");
        }

        PlaneScale? found = request is { Oversampling: null, ReadsSkyScale: true } ? PsfSampling.Oversampling(file, image) : null;
        request = request with { Oversampling = request.Oversampling ?? found };
        VoxelUnits.CheckAgainst(request, file.Voxel, "the PSF's");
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
        VoxelSize? voxel = file.Voxel is { } size && request.Oversampling is { } by ? size with { Y = size.Y * by.Y, X = size.X * by.X } : file.Voxel;
        return new ResolvedPsfs(grey ? [psfs[0]] : psfs, warnings, voxel) { Oversampling = [found] };
    }

    private static Volume Prepare(Volume measured, ImageDescription file, VoxelSize? wanted, PsfRequest request, Action<string> warn)
    {
        if (request.IsBead && measured.Pixels.Count(value => value >= file.Saturation) > 1)
        {
            warn("it has saturated pixels, which flatten the peak of a PSF. Use a shorter exposure.");
        }

        Volume psf = request.IsBead ? Psf.FromBead(measured, warn) : MeasuredPsf.Prepare(measured, request.Centre, warn);
        if (request.Oversampling is { } factor)
        {
            psf = PsfResampling.Binned(psf, factor.Y, factor.X);
        }
        else if (file.Voxel is { } from && wanted is { } to && PsfResampling.ToVoxel(psf, from, to) is var resampled && resampled != psf)
        {
            warn($"the PSF was resampled from its voxel size, {Calibration.From(from)}, to {Calibration.From(to)}.");
            psf = resampled;
        }

        return request.Size is { } size ? PsfGrid.Normalise(PsfGrid.Reframe(psf, size)) : psf;
    }
}
