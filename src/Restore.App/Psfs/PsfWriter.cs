using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Psfs;

/// <summary>Writes PSFs to a file, one for each channel.</summary>
internal static class PsfWriter
{
    /// <summary>Of the file that <see cref="Write"/> makes. Channels that all share a PSF have it once.</summary>
    public static ImageDescription Describe(ResolvedPsfs psfs) => new(Shape.From(axis => psfs.PerChannel.Max(psf => psf.Shape[axis])))
    {
        Channels = psfs.PerChannel.Distinct().Count() == 1 ? 1 : psfs.PerChannel.Count,
        Voxel = psfs.Voxel,
    };

    /// <summary>Returns the file's warnings.</summary>
    public static IReadOnlyList<string> Write(ResolvedPsfs psfs, string target, WriteOptions options, string command, CancellationToken cancellation)
    {
        ImageDescription description = Describe(psfs);
        using ImageWriter writer = ImageFiles.Create(target, description, options);
        writer.Provenance = Product.Provenance(command);
        for (int channel = 0; channel < description.Channels; channel++)
        {
            Volume psf = PsfGrid.Reframe(psfs.PerChannel[channel], description.Shape);
            if (writer.Encoding.Type.IsInteger())
            {
                // A PSF that sums to 1 would round to zeros. Its scale is free, so its peak takes the top of the type.
                PsfGrid.Scale(psf, writer.Encoding.Type.Greatest() / PsfGrid.Peak(psf).Value);
            }

            writer.Write(0, channel, Region.All(description.Shape), psf);
        }

        cancellation.ThrowIfCancellationRequested();
        writer.Commit();
        return [.. writer.Warnings];
    }
}
