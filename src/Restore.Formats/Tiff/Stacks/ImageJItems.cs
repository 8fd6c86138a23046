using System.Text;
using Restore.Formats.Samples;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>ImageJ's own metadata: a label for each plane, which is where it keeps the names of channels, and their lookup tables.</summary>
/// <remarks>One tag lists the lengths of items and another holds them. The first item lists the kinds and counts of the rest.</remarks>
internal static class ImageJItems
{
    public const long Tables = 0x6C757473;

    private const long Magic = 0x494A494A, Labels = 0x6C61626C;

    /// <summary>The labels, if all planes of each channel share one.</summary>
    public static IReadOnlyList<string> ChannelNames(TiffDirectory directory, int channels, long planes)
    {
        Encoding encoding = directory.BigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode;
        List<string> labels = Read(directory, Labels).ConvertAll(label => encoding.GetString(label).Split('\n')[0]);
        for (int plane = channels; plane < labels.Count; plane++)
        {
            if (labels[plane] != labels[plane % channels])
            {
                return [];
            }
        }

        return labels.Count == planes ? labels[..channels] : [];
    }

    public static TiffField[] Fields(ImageDescription image, bool named, IReadOnlyList<byte[]> tables)
    {
        int labels = named ? image.Times * image.Shape.Depth * image.Channels : 0;
        if (labels + tables.Count == 0)
        {
            return [];
        }

        List<long> kinds = [Magic];
        kinds.AddRange(labels > 0 ? [Labels, labels] : []);
        kinds.AddRange(tables.Count > 0 ? [Tables, tables.Count] : []);
        byte[][] items =
        [
            TiffField.Of(default, TiffType.Long, [.. kinds]).Bytes,
            .. Enumerable.Range(0, labels).Select(plane => Encoding.Unicode.GetBytes(image.ChannelName(plane % image.Channels) ?? "")),
            .. tables,
        ];
        return
        [
            TiffField.Of(TiffTag.ImageJByteCounts, TiffType.Long, Array.ConvertAll(items, item => (long)item.Length)),
            new(TiffTag.ImageJMetadata, TiffType.Byte, [.. items.SelectMany(item => item)]),
        ];
    }

    /// <summary>The items of one kind. They say nothing of the pixels, so a list that makes no sense is only left unread.</summary>
    public static List<byte[]> Read(TiffDirectory directory, long kind)
    {
        List<byte[]> found = [];
        if (directory.Integers(TiffTag.ImageJByteCounts) is not [>= 12, ..] lengths
            || directory.Field(TiffTag.ImageJMetadata)?.Bytes is not { } items || items.Length < lengths[0] || Word(0) != Magic)
        {
            return found;
        }

        for (int entry = 4, item = 1, at = (int)lengths[0]; entry + 8 <= lengths[0]; entry += 8)
        {
            for (long left = Word(entry + 4); left > 0 && item < lengths.Length && (ulong)lengths[item] <= (ulong)(items.Length - at); left--)
            {
                if (Word(entry) == kind)
                {
                    found.Add(items.AsSpan(at, (int)lengths[item]).ToArray());
                }

                at += (int)lengths[item];
                item++;
            }
        }

        return found;

        long Word(int at) => SampleBytes.Unsigned(items.AsSpan(at, 4), directory.BigEndian);
    }
}
