using Restore.App.Options;
using Restore.App.Psfs;
using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Restoring.Maps;

/// <summary>How an input is stored, which the images that go with it follow.</summary>
/// <param name="Path">The input.</param>
/// <param name="Stored">As its file has it.</param>
/// <param name="Reading">How it was read.</param>
/// <param name="Mosaic">Null unless it is one.</param>
internal sealed record InputLayout(string Path, ImageDescription Stored, ReadOptions Reading, Mosaic? Mosaic)
{
    /// <summary>As it is restored: a mosaic has a channel for each site.</summary>
    public ImageDescription Description { get; } = Mosaic?.Describe(Stored) ?? Stored;

    public static InputLayout Of(string path, ImageDescription stored, RestorationRequest request, FileNotes notes)
    {
        if (stored.Metadata.Fits is { AssumesColours: true })
        {
            notes.Assume("colours", "three planes are taken as colour channels; --axes ZYX takes them as slices",
                $"--axes {stored.Axes}");
        }

        return new(path, stored, request.Reading, MosaicOf(path, stored, request.Maps.Bayer, notes));
    }

    /// <summary>Reads a region of a channel, as it is restored, from an image that is laid out as the input is.</summary>
    public Volume Read(int channel, Region region, Func<int, Region, Volume> readStored) =>
        Mosaic is null ? readStored(channel, region) : Mosaic.Split(channel, region, part => readStored(0, part));

    /// <summary>The PSFs on the grid that is restored.</summary>
    public ResolvedPsfs Fitted(ResolvedPsfs psfs)
    {
        if (Mosaic is null)
        {
            return psfs;
        }

        VaryingPsf? varying = psfs.Varying.GetValueOrDefault(0)?.Map(MosaicPsf.Of).Scaled(0.5);
        return psfs with
        {
            PerChannel = [.. Enumerable.Repeat(MosaicPsf.Of(psfs.PerChannel[0]), Mosaic.Sites)],
            Varying = Enumerable.Range(0, varying is null ? 0 : Mosaic.Sites).ToDictionary(site => site, _ => varying!),
        };
    }

    public VoxelSize? Fitted(VoxelSize? voxel) =>
        Mosaic is not null && voxel is { } size ? size with { Y = 2 * size.Y, X = 2 * size.X } : voxel;

    /// <summary>A resolution in a site's pixels, less the blur that a mosaic keeps anyway.</summary>
    public double? Fitted(double? resolution)
    {
        const double KeptFwhm = 2.3548, Least = 3.4;
        if (Mosaic is null || resolution is not { } fwhm)
        {
            return resolution;
        }

        return fwhm >= Least
            ? Math.Sqrt(fwhm * fwhm - KeptFwhm * KeptFwhm) / 2
            : throw new InvalidInputException($"{Path} is a colour mosaic, whose sites cannot show a --resolution under {Least}.");
    }

    private static Mosaic? MosaicOf(string path, ImageDescription stored, string? asked, FileNotes notes)
    {
        if (asked == MapRequest.None)
        {
            return null;
        }

        bool canBeMosaic = stored is { Channels: 1, Shape: { Height: > 1, Width: > 1 } };
        if (asked is not null)
        {
            return canBeMosaic
                ? new(asked, stored.Shape)
                : throw new InvalidInputException(
                    $"--bayer is for one channel of at least 2 x 2 pixels, which {path} is not. Leave it out.");
        }

        // Programs leave the card in a frame that they have turned into three colours.
        string? found = stored.Metadata.Fits is { } fits ? FitsBayer.Pattern(new(fits.Cards), stored.Shape.Height) : null;
        if (!canBeMosaic || found is null)
        {
            return null;
        }

        if (!Mosaic.IsPattern(found))
        {
            throw new InvalidInputException(
                $"{path} names the colour filter {found}, which is no pattern of 2 x 2 pixels. "
                + "Give one with --bayer, or --bayer none.");
        }

        notes.Assume("bayer", $"a mosaic of {found}, whose four sites are restored apart; the result is a mosaic too",
            $"--bayer {found}");
        return new(found, stored.Shape);
    }
}
