using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <summary>Gives like images the same PSF objects, by which a backend knows that it has their spectra already. Use it from one thread at a time.</summary>
internal sealed class PsfCache
{
    private PsfRequest? asked;
    private ImageDescription? image;
    private FitsSampling? sampling;
    private ResolvedPsfs? psfs;

    public ResolvedPsfs For(PsfRequest request, ImageDescription next)
    {
        bool isLikeLast = image is not null && image.Shape == next.Shape && image.Channels == next.Channels && image.Voxel == next.Voxel
            && HaveSameOptics(image, next);
        if (psfs is null || !isLikeLast || request != asked || sampling != PsfSampling.SamplingOf(next))
        {
            psfs = PsfResolver.Resolve(request, next);
            asked = request;
            sampling = PsfSampling.SamplingOf(next);

            // Without the rest of the metadata, which may hold on to a whole picture.
            image = next with { Metadata = new() { Optics = next.Metadata.Optics } };
        }

        return psfs;
    }

    private static bool HaveSameOptics(ImageDescription first, ImageDescription second)
    {
        FileOptics one = first.Metadata.Optics ?? new(), other = second.Metadata.Optics ?? new();
        return one with { Channels = other.Channels } == other && one.Channels.SequenceEqual(other.Channels);
    }
}
