using Restore.App.Reports;
using Restore.App.Reports.Viewer;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Speckle;

namespace Restore.App.Restoring;

/// <summary>What a page shows of one volume.</summary>
/// <param name="Viewer">Its markup.</param>
/// <param name="Psf">Pictures of the PSF, if there is one.</param>
/// <param name="Note">What the viewer leaves out; empty if nothing.</param>
internal sealed record Illustration(string Viewer, Thumbnail[] Psf, string Note)
{
    /// <param name="work">The file.</param>
    /// <param name="volume">Which of its volumes.</param>
    /// <param name="read">Its inputs.</param>
    /// <param name="restored">The result, as the file stores it.</param>
    /// <param name="residual">Null if the run kept none.</param>
    public static Illustration Of(FileWork work, PlannedVolume volume, Func<Region, InputImages> read, Func<Region, Volume> restored, Volume? residual)
    {
        Dataset dataset = work.Dataset;
        RestoreOptions options = volume.Recipe.Options;
        bool isSpeckle = options.Prior == Prior.Speckle;
        float ground = (float)(options.Offset + options.Background);

        // Speckle is in proportion to the brightness, so only decibels show dark and bright ground together.
        Volume Shown(Volume image, RestoreOptions stored, float less) => new(image.Shape, Array.ConvertAll(
            image.Pixels, pixel => isSpeckle ? (float)DecibelScale.FromIntensity(stored.Signal(pixel)) : pixel - less));
        Volume Before(Region region) => Shown(dataset.Curve.ToStored(read(region).Pixels), options, ground);
        Volume After(Region region) => Shown(restored(region), options with { Offset = 0 }, 0);
        var layers = new Layers(dataset.Description.Shape, Before, After)
        {
            Residual = residual,
            LocalResidual = region => LocalResidual.Of(volume, region, read, part => dataset.Curve.ToLight(restored(part))),
        };
        Excerpt[] excerpts = Excerpts.Of(layers, work.Pictures.PixelsEach);
        double spacing = options.Voxel is { Z: > 0 } voxel ? voxel.Z / voxel.X : 1;
        string values = isSpeckle ? "in decibels" : ground != 0 ? $"both without the offset and background of {ground:G4}" : "in the input's units";

        // A stack's result is so much brighter than its input that a linear scale shows only one of them.
        bool isUneven = options.Prior == Prior.Stars || options.Psf?.Shape.Depth > 1;
        string viewer = ViewerHtml.Of([.. excerpts.Select(excerpt => PackedExcerpt.Of(excerpt, spacing))], values, isUneven);
        return new(viewer, PsfPicture.Of(options), NoteOn(excerpts, residual is not null && volume.Recipe.Colours is not null));
    }

    private static string NoteOn(Excerpt[] excerpts, bool isOfLuminance)
    {
        Region place = excerpts[0].Place;
        string slices = place.Size.Depth > 1 ? $"slice {place.Z + 1}, " : "";
        string?[] notes =
        [
            excerpts.Length > 1 ? $"To keep this page small, it has {place.Size} pixels in full detail, from {slices}y {place.Y} and x {place.X}." : null,
            excerpts[0].Residual is null ? "There is no residual: it would not fit the memory that this run was planned for." : null,
            isOfLuminance ? "The residual is that of the three colours' luminance." : null,
        ];
        return string.Join(' ', notes.OfType<string>());
    }
}
