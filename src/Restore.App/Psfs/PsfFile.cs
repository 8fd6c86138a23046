using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Psfs.Beads;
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
        bool isPerColour = image is { Channels: 3, Shape.Depth: 1 } && request.Grid?.Count != 3;
        using ImageReader reader = ImageFiles.Open(path, request.Reading with { SeesColourPlanes = isPerColour });
        ImageDescription file = reader.Description;
        if (file.Times > 1 && request.Grid is null)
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
        Dictionary<int, VaryingPsf> varying = [];
        Dictionary<int, string> findings = [];
        List<string> warnings = [.. reader.Warnings];
        for (int channel = 0; channel < file.Channels; channel++)
        {
            string name = file.Channels > 1 ? $"{path}, channel {channel + 1}" : path;
            void Warn(string warning) => warnings.Add($"{name}: {warning}");
            Volume Prepared(Volume measured) => Fitted(
                request.IsBead ? FromBeads(measured, file, request, Warn, text => findings[channel] = text) : MeasuredPsf.Prepare(measured, request.Centre, Warn),
                file, imageVoxel, request, Warn);
            try
            {
                if (request.Grid is { } grid)
                {
                    Shape field = image?.Shape ?? grid;
                    varying[channel] = PsfGridFile.Placed([.. PsfGridFile.Cells(reader, channel, grid, image?.Shape).Select(Prepared)], grid, field);
                    psfs.Add(varying[channel].InMiddleOf(field));
                }
                else
                {
                    psfs.Add(Prepared(reader.Read(0, channel)));
                }
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"{name}: {error.Message}", error);
            }
        }

        // A grey kernel saved as a colour picture is one PSF, not three.
        bool grey = file.IsRgb && psfs.TrueForAll(psf => psf.Pixels.AsSpan().SequenceEqual(psfs[0].Pixels));
        VoxelSize? voxel = file.Voxel is { } size && request.Oversampling is { } by ? size with { Y = size.Y * by.Y, X = size.X * by.X } : file.Voxel;
        return new ResolvedPsfs(grey ? [psfs[0]] : psfs, [.. warnings.Distinct()], voxel)
        {
            Oversampling = [found],
            Varying = varying.Where(grid => !grey || grid.Key == 0).ToDictionary(),
            Findings = findings,
        };
    }

    private static Volume FromBeads(Volume image, ImageDescription file, PsfRequest request, Action<string> warn, Action<string> tell)
    {
        BeadPsf beads = BeadImage.Distil(image, file.Saturation, warn);
        tell($"the mean of {beads.Averaged} of {beads.Objects} beads");
        return request.BeadDiameter is { } diameter
            ? BeadImage.WithoutDiameter(beads.Psf, diameter, file.Voxel ?? request.Voxel ?? default)
            : beads.Psf;
    }

    private static Volume Fitted(Volume psf, ImageDescription file, VoxelSize? wanted, PsfRequest request, Action<string> warn)
    {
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
