using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Picks the unit (HDU) of a FITS file that holds the wanted image.</summary>
internal static class FitsUnits
{
    private const int MostListed = 8;

    /// <summary>The primary header, and the header of the image, which may be the same.</summary>
    public static (FitsHeader Primary, FitsHeader Image) Choose(InputFile file, string? wanted, Action<string> warn)
    {
        var primary = new FitsHeader(file, 0);
        FitsHeader? chosen = null;
        List<string> images = [];
        int index = 0;
        for (FitsHeader? header = primary; header is not null; header = Next(file, header), index++)
        {
            file.CheckHolds(header.DataOffset, header.DataBytes);
            if (header.HasImage)
            {
                string? name = header.Text("EXTNAME");
                string versioned = $"{name},{header.OptionalNumber("EXTVER") ?? 1}";
                images.Add(name is null ? $"{index}" : $"{index} ({versioned})");
                chosen ??= wanted is null || Is($"{index}") || Is(name) || Is(versioned) ? header : null;
            }
        }

        string list = string.Join(", ", images.Take(MostListed)) + (images.Count > MostListed ? ", ..." : "");
        if (wanted is null && images.Count > 1)
        {
            warn($"it holds images in the extensions {list}, and only the first is read. Pick another with --hdu.");
        }

        return (primary, chosen ?? throw new NotSupportedException(images.Count == 0
            ? "it holds only tables or empty headers, and no image. Check that it is the right file"
            : $"--hdu {wanted} is not one of its images. Pick from {list}"));

        bool Is(string? name) => string.Equals(name?.Replace(" ", ""), wanted!.Replace(" ", ""), StringComparison.OrdinalIgnoreCase);
    }

    // Anything but an extension after the last unit is padding, which the standard allows.
    private static FitsHeader? Next(InputFile file, FitsHeader header)
    {
        long offset = header.DataOffset + FitsHeader.Padded(header.DataBytes);
        return file.Length - offset >= 8 && file.Read(offset, 8).AsSpan().SequenceEqual("XTENSION"u8) ? new FitsHeader(file, offset) : null;
    }
}
