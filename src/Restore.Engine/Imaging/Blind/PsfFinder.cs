using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Blind;
using Restore.Engine.Imaging.Blind.Pictures;
using Restore.Engine.Imaging.Blind.Stars;
using Restore.Engine.Solving;

namespace Restore.Engine;

/// <summary>Finds the PSF from the image itself. It runs on the CPU, and the same image always gives the same PSF.</summary>
public static class PsfFinder
{
    /// <summary>Finds the blur of a picture from its stars, or from its shake or defocus; or finds that it has none.</summary>
    /// <param name="image">A 2-D image in linear light. Of a colour picture, the mean of the channels.</param>
    /// <param name="kind">The kind of blur, if it is known.</param>
    /// <param name="options">What is known of the pixels: the saturation, a mask and a flat.</param>
    /// <param name="progress">Told after each step.</param>
    /// <param name="cancellation">Ends the search between steps.</param>
    /// <exception cref="InvalidInputException">The image is a stack or too small, or has no stars though that kind is asked for.</exception>
    public static FoundPsf Find(
        Volume image, BlurKind? kind = null, RestoreOptions? options = null,
        IProgress<Headway>? progress = null, CancellationToken cancellation = default)
    {
        using Backend cpu = Backend.Open("cpu", threads: 1);
        return Find(SearchOf(image, options, cpu, new(progress, cancellation)), kind);
    }

    /// <summary>Finds how deep in the sample a stack lies, and which way its slices run.</summary>
    /// <param name="stack">One channel.</param>
    /// <param name="optics">With the sample's index.</param>
    /// <param name="model">The PSF for optics, of a size or of its own: <c>(optics, size) => Psf.Widefield(optics, voxel, size)</c>.</param>
    /// <param name="options">What is known of the pixels, such as the offset and the voxel size.</param>
    /// <param name="progress">Told after each depth that is tried.</param>
    /// <param name="cancellation">Ends the search between iterations.</param>
    /// <exception cref="InvalidInputException">The stack has too few slices, or the optics no sample's index.</exception>
    public static FoundPsf FindDepth(
        Volume stack, Optics optics, Func<Optics, Shape?, Volume> model, RestoreOptions? options = null,
        IProgress<Headway>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(optics);
        ArgumentNullException.ThrowIfNull(model);
        using Backend cpu = Backend.Open();
        return DepthSearch.Find(SearchOf(stack, options, cpu, new(progress, cancellation)), optics, model);
    }

    internal static FoundPsf Find(PsfSearch search, BlurKind? kind)
    {
        if (search.Scene.Shape.Depth > 1)
        {
            throw new InvalidInputException(
                "A stack's PSF comes from its optics or from beads, not from its pixels alone. Give --psf widefield:na=1.4,wavelength=520,"
                + "index=1.51 or the like, to which depth=auto may be added; or name its axes, if its slices are time points.");
        }

        return kind switch
        {
            null => StarPsf.IfStarField(search) ?? PictureBlur.Find(search, kind: null),
            BlurKind.Stars => StarPsf.Find(search),
            BlurKind.Shake or BlurKind.Gaussian or BlurKind.Disk => PictureBlur.Find(search, kind),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "That kind is a result, and cannot be sought."),
        };
    }

    private static PsfSearch SearchOf(Volume image, RestoreOptions? options, Backend backend, RunMonitor monitor)
    {
        ArgumentNullException.ThrowIfNull(image);
        options = OptionChecks.Checked(options ?? new(), image.Shape);
        return new(Scene.Of(InputImages.Of(image, options)), options, backend, monitor);
    }
}
