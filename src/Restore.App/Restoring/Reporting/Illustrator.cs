using Restore.App.Reports;
using Restore.App.Reports.Viewer;
using Restore.App.Restoring.Budget;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Speckle;

namespace Restore.App.Restoring.Reporting;

/// <summary>What a page shows of one volume.</summary>
/// <param name="Excerpts">For the viewer.</param>
/// <param name="Look">How it shows them.</param>
/// <param name="Psf">Pictures of the PSF, if there is one.</param>
/// <param name="Note">What the viewer leaves out; empty if nothing.</param>
internal sealed record Illustration(PackedExcerpt[] Excerpts, ViewerLook Look, Thumbnail[] Psf, string Note);

/// <summary>Makes the pictures of one file's volumes, all of the same part. It takes only memory that is to spare: planning for it could change the tiles.</summary>
internal sealed class Illustrator(Dataset dataset, PictureShare share, MemoryBudget budget)
{
    // The most that a pixel of the page takes on its way, which is in the blur of its residual.
    private const int BytesPerPixel = 96;

    // Code that is compiled on the way, and bands of the image.
    private const long FixedBytes = 16 * ByteSize.Mega;
    private const int LeastPixels = 20_000, PixelsPerCollection = 1 << 18;

    private Framing? framing;
    private int taken;
    private long uncollected;

    /// <summary>Whether the next volume is shown.</summary>
    public bool TakeOne() => taken++ < share.Volumes;

    /// <param name="volume">Which of the file's.</param>
    /// <param name="read">Its inputs.</param>
    /// <param name="restored">The result, as the file stores it.</param>
    /// <param name="residual">Null if the run had no room to keep it.</param>
    public Illustration Of(PlannedVolume volume, Func<Region, InputImages> read, Func<Region, Volume> restored, Volume? residual)
    {
        RestoreOptions options = volume.Recipe.Options;
        bool isSpeckle = options.Prior == Prior.Speckle;
        bool isFrugal = residual is null;
        float ground = (float)(options.Offset + options.Background);

        // Speckle is in proportion to the brightness, so only decibels show dark and bright ground together.
        Volume Shown(Volume image, RestoreOptions stored, float less)
        {
            float[] pixels = Array.ConvertAll(image.Pixels, pixel => isSpeckle ? (float)DecibelScale.FromIntensity(stored.Signal(pixel)) : pixel - less);
            CollectAfter(isFrugal ? pixels.Length : 0);
            return new(image.Shape, pixels);
        }

        Volume Before(Region region) => Shown(dataset.Curve.ToStored(read(region).Pixels), options, ground);
        Volume After(Region region) => Shown(restored(region), options with { Offset = 0 }, 0);
        var layers = new Layers(dataset.Description.Shape, Before, After)
        {
            Residual = residual,
            LocalResidual = region => LocalResidual.Of(volume, region, read, part => dataset.Curve.ToLight(restored(part))),
        };
        int room = isFrugal ? PixelsThatFit() : share.PixelsEach;
        (Excerpt[] excerpts, framing) = Excerpts.Of(layers, framing, room);
        CollectAfter(isFrugal ? room : 0);
        double spacing = options.Voxel is { Z: > 0 } voxel ? voxel.Z / voxel.X : 1;
        string values = isSpeckle ? "in decibels" : ground != 0 ? $"both without the offset and background of {ground:G4}" : "in the input's units";

        // A stack's result is so much brighter than its input that a linear scale shows only one of them.
        bool isUneven = options.Prior == Prior.Stars || options.Psf?.Shape.Depth > 1;
        bool isOfLuminance = residual is not null && volume.Recipe.Colours is not null;
        var look = new ViewerLook(values, isUneven, isOfLuminance);
        return new([.. excerpts.Select(excerpt => PackedExcerpt.Of(excerpt, spacing))], look, PsfPicture.Of(options), NoteOn(excerpts, volume.Recipe));
    }

    private static string NoteOn(Excerpt[] excerpts, Recipe recipe)
    {
        Region place = excerpts[0].Place;
        string slices = place.Size.Depth > 1 ? $"slice {place.Z + 1}, " : "";
        string hindrance = LocalResidual.Hindrance(recipe) ?? "the PSF reaches too far to blur this part again";
        string?[] notes =
        [
            excerpts.Length > 1 ? $"To keep this page small, it has {place.Size} pixels in full detail, from {slices}y {place.Y} and x {place.X}." : null,
            excerpts[0].Residual is null ? $"There is no residual: the run had no memory to spare for keeping it, and {hindrance}." : null,
        ];
        return string.Join(' ', notes.OfType<string>());
    }

    private int PixelsThatFit()
    {
        MemoryBudget.Tidy();
        long spare = budget.Limit() - Environment.WorkingSet - FixedBytes;
        return (int)Math.Min(share.PixelsEach, Math.Max(LeastPixels, spare / BytesPerPixel));
    }

    /// <summary>The collector would let the copies of many bands pile up.</summary>
    private void CollectAfter(int pixels)
    {
        uncollected += pixels;
        if (uncollected >= PixelsPerCollection)
        {
            GC.Collect();
            uncollected = 0;
        }
    }
}
