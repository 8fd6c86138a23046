using Restore.Formats.Storage;
using Restore.Formats.Zarr;

namespace Restore.Formats;

/// <summary>The names of inputs and of their outputs.</summary>
internal static class ImageNames
{
    private const string Mark = ".restored";

    /// <summary>Whether a path is a folder that is one image.</summary>
    public static bool IsStore(string path) => ZarrStore.Exists(path);

    /// <summary>Whether a path is a folder of images, and not an image itself.</summary>
    public static bool IsPlainFolder(string? path) => Directory.Exists(path) && !IsStore(path);

    /// <summary>The files of a folder that look like images, and its stores.</summary>
    public static IEnumerable<string> ImagesIn(string folder) => Directory.EnumerateFileSystemEntries(folder)
        .Where(path => Directory.Exists(path) ? IsStore(path) && !Path.GetFileName(path).StartsWith('.') : LooksLikeImage(path));

    /// <summary>Whether there is a file or a store of this name.</summary>
    public static bool Exists(string path) => File.Exists(path) || IsStore(path);

    /// <summary>Whether an output of this name is a folder.</summary>
    public static bool NamesStore(string path) => OutputFormat.Find(path)?.Format == FormatTable.Zarr.Outputs[0];

    /// <summary>A store's path as it would be for a file: without the separator that a shell adds, and ending in its name.</summary>
    public static string AsFile(string path)
    {
        string trimmed = Path.TrimEndingDirectorySeparator(path);
        if (!IsStore(path) && !NamesStore(trimmed))
        {
            return path;
        }

        return Path.GetFileName(trimmed) is "." or ".." or "" ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(trimmed)) : trimmed;
    }

    /// <summary>Whether a file in a folder should be taken for an image. Hidden files are not.</summary>
    public static bool LooksLikeImage(string path)
    {
        string name = Unpacked(Path.GetFileName(path));
        return !name.StartsWith('.') && FormatTable.Named(name) is not null;
    }

    /// <summary>Whether a name is that of a file which describes an OME set, and has no pixels of its own.</summary>
    public static bool IsCompanion(string path) => path.EndsWith(".ome", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    /// <summary>Whether a name is that of a format which is decoded whole.</summary>
    public static bool LooksLikePicture(string path) => FormatTable.Named(Unpacked(path)) is { IsDecodedWhole: true };

    /// <summary>A name beside a file and made from its name, or from a digest of it where that would be too long.</summary>
    public static string Sibling(string path, string prefix, string suffix)
    {
        string name = Path.GetFileName(path);
        return path[..^name.Length] + prefix + (System.Text.Encoding.UTF8.GetByteCount(prefix + name + suffix) > 255 ? $"{Fnv.Of(name):x16}" : name) + suffix;
    }

    /// <summary>Whether a name is one that <see cref="Beside"/> gives.</summary>
    public static bool LooksRestored(string path) =>
        OutputFormat.Find(path) is { } found && path[..^found.Extension.Length].EndsWith(Mark, StringComparison.Ordinal);

    /// <summary>NAME.restored.EXT, beside the input.</summary>
    public static string Beside(string input) => Rename(input, Mark);

    /// <summary>The input's name in another folder, with an extension that we write.</summary>
    public static string InFolder(string input, string folder) => Path.Combine(folder, Path.GetFileName(Rename(input, "")));

    /// <summary>The result of a sequence, beside it or in a folder. Not every format of its files could hold it.</summary>
    public static string OfSequence(string stem, string? folder) =>
        (folder is null ? stem + Mark : Path.Combine(folder, Path.GetFileName(stem))) + FileFormat.MicroscopeResult;

    /// <summary>An output's name for one of several images, such as NAME_s02.restored.EXT.</summary>
    public static string OfSeries(string output, int series, int count)
    {
        int ending = (OutputFormat.Find(output)?.Extension ?? Path.GetExtension(output)).Length + (LooksRestored(output) ? Mark.Length : 0);
        return output.Insert(output.Length - ending, "_s" + $"{series}".PadLeft($"{count}".Length, '0'));
    }

    private static string Rename(string input, string mark)
    {
        string name = Unpacked(AsFile(input));
        return OutputFormat.Find(name) is { Format.IsLossy: false, Extension: var extension }
            ? name[..^extension.Length] + mark + extension
            : Path.ChangeExtension(name, null) + mark + ExtensionFor(input);
    }

    private static string Unpacked(string name) => Path.GetExtension(name).ToLowerInvariant() is ".gz" or ".fz" ? name[..^3] : name;

    // An LSM file is a TIFF within, and a microscope's own all the same.
    private static string ExtensionFor(FileFormat content, string name) =>
        content.Name == "TIFF" && FormatTable.Named(name) is { IsDecodedWhole: false } ? FileFormat.MicroscopeResult : content.ResultExtension;

    // A stack under a vendor's extension is often a TIFF, and would not fit a PNG.
    private static string ExtensionFor(string input)
    {
        if (IsStore(input))
        {
            return FormatTable.Zarr.ResultExtension;
        }

        try
        {
            using InputFile file = InputFile.Open(input);
            return FormatTable.Of(file) is { } format ? ExtensionFor(format, Unpacked(input)) : ".png";
        }
        catch (Exception error) when (ReadErrors.Explain(input, error) is not null)
        {
            // Reading the input will report this, where a batch can go on without it.
            return ".png";
        }
    }
}
