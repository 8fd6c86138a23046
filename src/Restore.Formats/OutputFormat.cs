using Restore.Formats.Samples;

namespace Restore.Formats;

/// <summary>A format that we write: its names, what it can store, and its writer.</summary>
internal sealed class OutputFormat(Func<string, ImageDescription, SampleEncoding, ImageWriter> writer, params string[] extensions)
{
    /// <summary>The usual one first.</summary>
    public string[] Extensions => extensions;

    public Func<SampleType, bool> Stores { get; init; } = _ => true;

    /// <summary>Whether a sample of this type can be declared to mean no data.</summary>
    public Func<SampleType, bool> Marks { get; init; } = _ => false;

    /// <summary>Whether it records a scale and a zero for its samples.</summary>
    public bool Scales { get; init; }

    /// <summary>Whether the file itself records how it was made.</summary>
    public bool HoldsProvenance { get; init; } = true;

    /// <summary>Whether it holds just one grey or RGB plane, of 8 or 16 bits.</summary>
    public bool IsPicture { get; init; }

    /// <summary>Whether it changes values, and so is written only when it is named.</summary>
    public bool IsLossy { get; init; }

    public int LongestSide { get; init; } = Limits.AxisLength;

    /// <summary>The usual extension of each, for people.</summary>
    public static string Choices => FormatTable.Alternatives(All.Select(format => format.Extensions[0]));

    private string Name => extensions[0].TrimStart('.').ToUpperInvariant();

    private static IEnumerable<OutputFormat> All => FormatTable.All.SelectMany(format => format.Outputs);

    public static OutputFormat Of(string path)
    {
        if (Find(path) is { } found)
        {
            return found.Format;
        }

        string cause = Path.GetExtension(path) is { Length: > 0 } extension ? $"{path}: {extension} files cannot be written." : $"'{path}' has no extension.";
        throw new InvalidInputException($"{cause} End the name in {Choices}.");
    }

    /// <summary>The format with the longest extension that a name ends in, and that extension as the name spells it.</summary>
    public static (OutputFormat Format, string Extension)? Find(string path)
    {
        (OutputFormat Format, string Extension)? found = null;
        foreach (OutputFormat format in All)
        {
            foreach (string extension in format.Extensions)
            {
                if (path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) && extension.Length > (found?.Extension.Length ?? 0))
                {
                    found = (format, path[^extension.Length..]);
                }
            }
        }

        return found;
    }

    /// <summary>The encoding for computed values.</summary>
    public SampleEncoding Encoding(ImageDescription image, WriteOptions options)
    {
        SampleType type = options.Type ?? (IsPicture ? PictureType(image.Encoding) : SampleType.Float32);
        if (!Stores(type))
        {
            throw new InvalidInputException(Stores(SampleType.UInt16)
                ? $"{Name} cannot hold {type.Name()}. Use --type uint16 or uint8, or write a .tif."
                : $"{Name} holds only 8 bits, and values are never rescaled. Write a .png or a .tif, or clip them to 0..255 with --type uint8.");
        }

        // Floating point needs no mark but NaN, which no restored value can collide with.
        return new SampleEncoding(type)
        {
            NoData = image.Encoding.NoData is { } mark && type.IsInteger() && Marks(type) ? (type.Holds(mark) ? mark : type.Greatest()) : null,
        };
    }

    /// <summary>The encoding that comes closest to keeping every value of <paramref name="source"/>.</summary>
    public SampleEncoding ExactEncoding(SampleEncoding source)
    {
        bool keepsScale = Scales || !source.IsScaled;
        if (Stores(source.Type) && keepsScale && (source.NoData is null || Marks(source.Type)))
        {
            return source;
        }

        bool fitsFloat32 = !source.IsScaled && (source.Type.Size() <= 2 || source.Type == SampleType.Float32);
        SampleType floatType = fitsFloat32 ? SampleType.Float32 : SampleType.Float64;
        return new SampleEncoding(IsPicture ? PictureType(source) : floatType);
    }

    public void CheckHolds(string path, ImageDescription image)
    {
        if (IsPicture && (image.Times > 1 || image.Shape.Depth > 1 || image.Channels is not (1 or 3)))
        {
            throw new InvalidInputException(
                $"{path}: {Name} holds one grey or RGB plane, not the axes {image.Axes} ({string.Join(" x ", image.Lengths(image.Axes))}). Write a .tif.");
        }

        if (IsPicture && image is { HasPagePerChannel: true, Channels: > 1 })
        {
            throw new InvalidInputException($"{path}: {Name} cannot hold colours as --planes. Write a .tif.");
        }

        if (Math.Max(image.Shape.Height, image.Shape.Width) > LongestSide)
        {
            throw new InvalidInputException($"{path}: {Name} holds at most {LongestSide} pixels on a side, not {image.Shape}. Write a .tif.");
        }

        if (IsPicture && (image.Shape.Count > Limits.PicturePixels || image.Shape.Count * (image.Channels + 1) * 2 > Limits.PictureBytes))
        {
            throw new InvalidInputException($"{path}: {image.Shape} is over the size limit for {Name}. Write a .tif.");
        }
    }

    /// <summary>The memory that writing takes. A picture is gathered whole, and then held again as its compressed stream grows.</summary>
    public long BytesHeld(ImageDescription image, WriteOptions options) =>
        IsPicture ? 4 * image.Shape.Count * (image.Channels + (image.Metadata.Alpha is null ? 0 : 1)) * Encoding(image, options).Type.Size() : 0;

    public ImageWriter Create(string path, ImageDescription image, SampleEncoding encoding)
    {
        CheckHolds(path, image);
        return writer(path, image, encoding);
    }

    private static SampleType PictureType(SampleEncoding source) => source.Type.Size() == 1 && !source.IsScaled ? SampleType.UInt8 : SampleType.UInt16;
}
