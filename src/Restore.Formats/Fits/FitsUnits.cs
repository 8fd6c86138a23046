using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Lists the units (HDUs) of a FITS file, and picks the one that holds the wanted image.</summary>
internal static class FitsUnits
{
    private const int MostListed = 8;

    /// <summary>The headers in order, the primary first.</summary>
    public static List<FitsHeader> Of(InputFile file)
    {
        List<FitsHeader> units = [];
        for (FitsHeader? header = new(file, 0); header is not null; header = Next(file, header))
        {
            file.CheckHolds(header.DataOffset, header.DataBytes);
            units.Add(header);
        }

        return units;
    }

    public static FitsHeader Choose(List<FitsHeader> units, string? wanted, Action<string> warn)
    {
        List<FitsHeader> images = units.FindAll(unit => unit.HasImage);
        string Listed(List<FitsHeader> some) =>
            string.Join(", ", some.Take(MostListed).Select(Label)) + (some.Count > MostListed ? ", ..." : "");
        if (images.Count == 0)
        {
            throw new NotSupportedException("it holds only tables or empty headers, and no image. Check that it is the right file");
        }

        if (wanted is not null)
        {
            return units.Find(unit => (unit.HasImage || unit.IsConstant) && IsWanted(unit))
                ?? throw new NotSupportedException($"--hdu {wanted} is not one of its images. Pick from {Listed(images)}");
        }

        List<FitsHeader> scenes = images.FindAll(image => image == images[0] || !FitsCompanions.DescribesAnotherImage(image));
        if (scenes.Count > 1)
        {
            warn($"it holds images in the extensions {Listed(scenes)}, and only the first is read. Pick another with --hdu.");
        }

        return images[0];

        string Label(FitsHeader unit) =>
            unit.Name is null ? $"{units.IndexOf(unit)}" : $"{units.IndexOf(unit)} ({unit.Name},{unit.Version})";

        bool IsWanted(FitsHeader unit) => Is($"{units.IndexOf(unit)}") || Is(unit.Name) || Is($"{unit.Name},{unit.Version}");

        bool Is(string? name) => string.Equals(name?.Replace(" ", ""), wanted.Replace(" ", ""), StringComparison.OrdinalIgnoreCase);
    }

    // Anything but an extension after the last unit is padding, which the standard allows.
    private static FitsHeader? Next(InputFile file, FitsHeader header)
    {
        long offset = header.DataOffset + FitsHeader.Padded(header.DataBytes);
        return file.Length - offset >= 8 && file.Read(offset, 8).AsSpan().SequenceEqual("XTENSION"u8)
            ? new FitsHeader(file, offset)
            : null;
    }
}
