using Restore.App.Options;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Restoring.Maps;

/// <summary>Picks the FITS extension that serves as a variance or a mask.</summary>
internal static class CompanionChoice
{
    /// <summary>That of the input. Those that followed a result out of an earlier run do not describe it.</summary>
    public static FitsCompanion? Own(InputLayout input, Func<FitsCompanion, bool> suits) =>
        input.Stored.Metadata.Fits is { HasStaleExtensions: false } fits ? fits.Companions.FirstOrDefault(suits) : null;

    /// <summary>Opens a file that was named: the extension that suits, if it has one, and else its image.</summary>
    public static (FitsCompanion? Companion, AuxiliaryImage Image) OpenFile(
        string path, string role, InputLayout input, Func<FitsCompanion, bool> suits, FileNotes notes)
    {
        // Of a file with an image for each chip, the input's chip is meant.
        FitsMetadata? fits = FitsOf(path, hdu: null);
        string? hdu = fits is { HasOtherImages: true } ? input.Reading.Hdu : null;
        fits = hdu is null ? fits : FitsOf(path, hdu);
        FitsCompanion? companion = fits?.Companions.Prepend(fits.Itself).OfType<FitsCompanion>().FirstOrDefault(suits);
        var image = AuxiliaryImage.Open(path, role, input, companion is null ? hdu : $"{companion.Index}");
        notes.Warnings.AddRange(image.Warnings);
        return (companion, image);
    }

    /// <summary>
    /// Opens the input's own. Unless the user asked for it, there need be none, and one that cannot be read is a
    /// warning.
    /// </summary>
    public static (FitsCompanion Companion, AuxiliaryImage Image)? OpenOwn(
        string? source, string role, InputLayout input, Func<FitsCompanion, bool> suits, FileNotes notes)
    {
        if (source == MapRequest.None)
        {
            return null;
        }

        if (Own(input, suits) is not { } own)
        {
            return source is null
                ? null
                : throw new InvalidInputException(
                    $"{input.Path} has no {role} of its own. Name a file with --{role}, or leave it out.");
        }

        try
        {
            return (own, AuxiliaryImage.Open(input.Path, role, input, $"{own.Index}"));
        }
        catch (InvalidInputException error) when (source is null)
        {
            notes.Warnings.Add($"The extension {own.Name} is not used as the {role}. {error.Message}");
            notes.Assumed.Add($"--{role} {MapRequest.None}");
            return null;
        }
    }

    private static FitsMetadata? FitsOf(string path, string? hdu)
    {
        using ImageReader reader = ImageFiles.Open(path, new(Hdu: hdu));
        return reader.Description.Metadata.Fits;
    }
}
