using Restore.Formats.Sequences;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;
using Restore.Formats.Zarr;

namespace Restore.Formats;

/// <summary>Opens and creates images. The content decides an input's format, and the name an output's.</summary>
internal static class ImageFiles
{
    public static ImageReader Open(string path, ReadOptions? options = null)
    {
        InputFile? file = null;
        try
        {
            if (options?.Sequence is { } sequence)
            {
                return new SequenceReader(path, sequence.Members, options);
            }

            file = ImageNames.IsStore(path) ? InputFile.OfFolder(path) : InputFile.Open(path);
            return Open(file, options ?? new ReadOptions());
        }
        catch (Exception error)
        {
            file?.Dispose();
            if (ReadErrors.Explain(path, error) is { } explained)
            {
                throw explained;
            }

            throw;
        }
    }

    /// <summary>The files whose content tells an image from another: itself with the rest of its set, or some of a store's.</summary>
    public static string[] TellingFiles(string path)
    {
        try
        {
            return ImageNames.IsStore(path) ? [.. new ZarrStore(path).SampleFiles()] : [path, .. OmeMembers.PartnersOf(path).Where(File.Exists)];
        }
        catch (Exception error) when (ReadErrors.Explain(path, error) is { } explained)
        {
            throw explained;
        }
    }

    /// <summary>Starts an output. <see cref="OutputGuard"/> decides beforehand whether it may be written.</summary>
    public static ImageWriter Create(string path, ImageDescription description, WriteOptions? options = null)
    {
        OutputFormat format = OutputFormat.Of(path);
        options ??= new WriteOptions();
        return format.Create(path, options.Arrange(description), format.Encoding(description, options));
    }

    /// <summary>Refuses, without touching the disk, an output whose format cannot hold these axes or this type.</summary>
    public static void CheckHolds(string path, ImageDescription description, WriteOptions options)
    {
        OutputFormat format = OutputFormat.Of(path);
        format.CheckHolds(path, options.Arrange(description));
        format.Encoding(description, options);
    }

    private static ImageReader Open(InputFile file, ReadOptions options)
    {
        if ((ImageNames.IsStore(file.Path) ? FormatTable.Zarr : FormatTable.Of(file)) is not { } format)
        {
            string known = FormatTable.Alternatives(FormatTable.All.Select(each => each.Name));
            throw new NotSupportedException($"it is not a {known} image. Export it as one of those");
        }

        ImageReader reader = options.Hdu is null || format.HasUnits
            ? format.Open(file, options)
            : throw new NotSupportedException("it is not a FITS file, so it has no extensions. Leave out --hdu");
        return options.Series > reader.SeriesCount ? throw ImageReader.NoSuchSeries(reader.SeriesCount, options) : reader;
    }
}
