using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Codecs;

namespace Restore.Formats.Zeiss;

/// <summary>Reads rectangles from the strips of an LSM.</summary>
internal sealed class LsmStrips(InputFile file, LsmPages pages, int width)
{
    private readonly DecodedBlocks decoded = new();

    /// <summary>Refuses a page whose strips cannot lie in the file.</summary>
    public void Check(LsmPage page)
    {
        for (int strip = 0; strip < page.Offsets.Length; strip++)
        {
            long bytes = BytesOf(strip);
            if (page.IsCompressed && bytes > Limits.BlockBytes)
            {
                throw new NotSupportedException($"a compressed strip is over the limit of {Limits.BlockBytes} bytes. Save it with no compression");
            }

            file.CheckHolds(page.Offsets[strip], page.IsCompressed ? bytes / TiffCompression.Lzw.GreatestRatio() + 1 : bytes);
        }
    }

    /// <summary>Gives samples of the channel's own type, in the machine's byte order.</summary>
    public void Read(LsmPage page, int channel, Region area, Span<byte> destination)
    {
        int size = pages.Types[channel].Size();
        int pitch = area.Size.Width * size;
        for (int y = area.Y, rows; y < area.End(1); y += rows)
        {
            int strip = channel * pages.StripsPerChannel + y / pages.StripHeight, row = y % pages.StripHeight;
            rows = area.Size.Width == width ? Math.Min(pages.StripHeight - row, area.End(1) - y) : 1;
            long start = ((long)row * width + area.X) * size;
            Span<byte> target = destination.Slice((y - area.Y) * pitch, rows * pitch);
            if (page.IsCompressed)
            {
                Decoded(page, strip, size).AsSpan((int)start, target.Length).CopyTo(target);
            }
            else
            {
                file.Read(page.Offsets[strip] + start, target);
                SampleBytes.Reorder(target, size, bigEndian: false);
            }
        }
    }

    private long BytesOf(int strip)
    {
        long rows = Math.Min(pages.StripHeight, pages.Height - strip % pages.StripsPerChannel * pages.StripHeight);
        return rows * width * pages.Types[strip / pages.StripsPerChannel].Size();
    }

    // A strip's byte count is that of its pixels, so LZW is read until it has given them all.
    private byte[] Decoded(LsmPage page, int strip, int size) => decoded.Get(page.Offsets[strip], (int)BytesOf(strip), bytes =>
    {
        using var stream = new LzwStream(file.Slice(page.Offsets[strip], file.Length - page.Offsets[strip]));
        stream.ReadExactly(bytes);
        SampleBytes.Reorder(bytes, size, bigEndian: false);
        if (page.HasPredictor && size == 1)
        {
            SumRows<byte>(bytes);
        }
        else if (page.HasPredictor)
        {
            SumRows(MemoryMarshal.Cast<byte, ushort>(bytes.AsSpan()));
        }
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows<T>(Span<T> samples)
        where T : System.Numerics.IBinaryInteger<T>
    {
        for (int start = 0; start < samples.Length; start += width)
        {
            for (int i = start + 1; i < start + width; i++)
            {
                samples[i] += samples[i - 1];
            }
        }
    }
}
