using Restore.Engine.Imaging.Psfs;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>widefield:na=1.4,wavelength=520,index=1.51, and confocal with the same and two optional keys.</summary>
internal static class OpticalSpec
{
    /// <summary>Null if the arguments are not the keys that this kind takes, each once and with a number.</summary>
    public static Volume? Build(bool confocal, string arguments, Shape? size, VoxelSize? known, Shape? image, bool spansStack)
    {
        Dictionary<string, double> values = [];
        foreach (string argument in arguments.ToLowerInvariant().Split(','))
        {
            if (argument.Split('=', StringSplitOptions.TrimEntries) is not [var key, var text] || NumberList.Parse(text) is not [var value] || !values.TryAdd(key, value))
            {
                return null;
            }
        }

        if (!values.Remove("na", out double aperture) || !values.Remove("wavelength", out double wavelength) || !values.Remove("index", out double index))
        {
            return null;
        }

        double excitation = confocal && values.Remove("excitation", out double given) ? given : wavelength;
        double pinhole = confocal && values.Remove("pinhole", out given) ? given : 1;
        if (values.Count > 0)
        {
            return null;
        }

        if (known is not { } voxel || (voxel.Z == 0 && (size ?? image)?.Depth > 1))
        {
            throw new InvalidInputException(
                $"A PSF from the optics needs the {(known is null ? "voxel size" : "slice spacing")}, which is not known. Add --voxel Z,Y,X in nm, such as 200,65,65.");
        }

        var optics = new Optics(aperture, wavelength, index);
        size ??= !confocal && spansStack && image is { } stack ? MicroscopePsf.SizeSpanning(optics, voxel, stack) : MicroscopePsf.Size(optics, voxel, confocal, image);
        return confocal ? Psf.Confocal(optics, excitation, pinhole, voxel, size) : Psf.Widefield(optics, voxel, size);
    }
}
