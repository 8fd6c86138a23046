using Restore.Engine.Imaging.Psfs;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>PSFs named by a formula, such as gaussian:2.</summary>
internal static class PsfSpec
{
    public const string None = "none";

    public const string Examples = "a spec: gaussian:2, gaussian:3,1,1, box:15x5, disk:R, motion:LENGTH,DEGREES, moffat:FWHM,BETA, airy:R, "
        + "widefield:na=1.4,wavelength=520,index=1.51 or the same for confocal, spinning-disk or light-sheet";

    public static bool IsSpec(string text) =>
        text == None || ((text.Equals(None, StringComparison.OrdinalIgnoreCase) || Usage(KindOf(text)) is not null || BlindSource.Is(text)) && (text.Contains(':') || !File.Exists(text)));

    /// <param name="spec">The text, for which <see cref="IsSpec"/> holds.</param>
    /// <param name="size">Overrides the PSF's own size.</param>
    /// <param name="voxel">The grid, which the optical kinds need.</param>
    /// <param name="image">The image to be blurred, which bounds the size of the optical kinds.</param>
    /// <param name="spansStack">Whether a widefield PSF reaches from each end of that image to the other.</param>
    public static Volume Build(string spec, Shape? size, VoxelSize? voxel, Shape? image, bool spansStack = true)
    {
        if (BlindSource.Is(spec))
        {
            throw BlindSource.NeedsImage(spec);
        }

        string kind = KindOf(spec), arguments = spec[Math.Min(kind.Length + 1, spec.Length)..].ToLowerInvariant();
        Volume psf = (kind, NumberList.Parse(arguments)) switch
        {
            (None, _) => Psf.Box(new Shape(1, 1)),
            ("gaussian", [var sigma]) => Psf.Gaussian(0, Require.Positive(sigma, "The PSF's sigma"), sigma, size),
            ("gaussian", [var y, var x]) => Psf.Gaussian(0, y, x, size),
            ("gaussian", [var z, var y, var x]) => Psf.Gaussian(z, y, x, size),
            ("box", _) when NumberList.ParseShape(arguments) is { } box => Psf.Box(box),
            ("disk", [var radius]) => Psf.Disk(radius),
            ("motion", [var length, var degrees]) => Psf.Motion(length, degrees),
            ("moffat", [var fwhm, var beta]) => Psf.Moffat(fwhm, beta, size),
            ("airy", [var radius]) => Psf.Airy(radius, size),
            _ when OpticalSpec.Parse(spec) is { } optical => optical.Build(size, voxel, image, spansStack),
            _ => throw new InvalidInputException($"The PSF {spec} is not valid. Write {Usage(kind)}."),
        };
        return size is { } frame && frame != psf.Shape ? PsfGrid.Normalise(PsfGrid.Reframe(psf, frame)) : psf;
    }

    private static string KindOf(string spec) => spec.Split(':')[0].ToLowerInvariant();

    private static string? Usage(string kind) => kind switch
    {
        "gaussian" => "gaussian:SIGMA or gaussian:Z,Y,X, in pixels",
        "box" => "box:SIDE, box:ROWSxCOLUMNS or box:SLICESxROWSxCOLUMNS, in whole pixels",
        "disk" => "disk:RADIUS, in pixels",
        "motion" => "motion:LENGTH,DEGREES",
        "moffat" => "moffat:FWHM,BETA",
        "airy" => "airy:RADIUS, the first dark ring in pixels",
        "widefield" => "widefield:na=1.4,wavelength=520,index=1.51, with the wavelength in nm, and if you wish sample-index=1.33 and depth=auto or in um",
        "confocal" => "confocal:na=1.4,wavelength=520,index=1.51, and if you wish excitation=488 in nm and pinhole=1 in Airy units",
        "spinning-disk" => "spinning-disk: with the keys of confocal, and if you wish spacing=5 in diameters of a pinhole",
        "light-sheet" => "light-sheet:na=0.8,wavelength=520,index=1.33,thickness=3, with the sheet's thickness in um",
        _ => null,
    };
}
