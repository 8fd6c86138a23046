using System.Text;
using Restore.Formats.Samples;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>ImageJ's labels, one for each plane, which is where it keeps the names of channels.</summary>
/// <remarks>One tag lists the lengths of items and another holds them. The first item lists the kinds and counts of the rest.</remarks>
internal static class ImageJLabels
{
    private const long Magic = 0x494A494A, Labels = 0x6C61626C;

    /// <summary>The labels, if all planes of each channel share one.</summary>
    public static IReadOnlyList<string> ChannelNames(TiffDirectory directory, int channels, long planes)
    {
        List<string> labels = Read(directory);
        for (int plane = channels; plane < labels.Count; plane++)
        {
            if (labels[plane] != labels[plane % channels])
            {
                return [];
            }
        }

        return labels.Count == planes ? labels[..channels] : [];
    }

    public static TiffField[] Fields(ImageDescription image)
    {
        int planes = image.Times * image.Shape.Depth * image.Channels;
        List<byte> items = [.. TiffField.Of(default, TiffType.Long, Magic, Labels, planes).Bytes];
        long[] lengths = new long[1 + planes];
        lengths[0] = items.Count;
        for (int plane = 0; plane < planes; plane++)
        {
            byte[] label = Encoding.Unicode.GetBytes(image.ChannelName(plane % image.Channels) ?? "");
            items.AddRange(label);
            lengths[1 + plane] = label.Length;
        }

        return [TiffField.Of(TiffTag.ImageJByteCounts, TiffType.Long, lengths), new(TiffTag.ImageJMetadata, TiffType.Byte, [.. items])];
    }

    // Labels say nothing of the pixels, so a list that makes no sense is only left unread.
    private static List<string> Read(TiffDirectory directory)
    {
        List<string> labels = [];
        if (directory.Integers(TiffTag.ImageJByteCounts) is not [>= 12, ..] lengths
            || directory.Field(TiffTag.ImageJMetadata)?.Bytes is not { } items || items.Length < lengths[0] || Word(0) != Magic)
        {
            return labels;
        }

        Encoding encoding = directory.BigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode;
        for (int entry = 4, item = 1, at = (int)lengths[0]; entry + 8 <= lengths[0]; entry += 8)
        {
            for (long left = Word(entry + 4); left > 0 && item < lengths.Length && (ulong)lengths[item] <= (ulong)(items.Length - at); left--)
            {
                if (Word(entry) == Labels)
                {
                    labels.Add(encoding.GetString(items, at, (int)lengths[item]).Split('\n')[0]);
                }

                at += (int)lengths[item];
                item++;
            }
        }

        return labels;

        long Word(int at) => SampleBytes.Unsigned(items.AsSpan(at, 4), directory.BigEndian);
    }
}
