using System.IO.Compression;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Nikon;

/// <summary>The pixels of an ND2 file. A frame is one plane, with all its components interleaved and its rows padded.</summary>
internal sealed class Nd2Frames
{
    private const int Lossless = 0, Lossy = 1, Uncompressed = 2;
    private const int CacheBytes = 64 << 20;
    private const int GreatestZlibRatio = 1032;

    private readonly InputFile file;
    private readonly Nd2Chunks chunks;
    private readonly int rowBytes;
    private readonly bool isPacked;
    private readonly StridedVolume plane;
    private readonly Dictionary<long, byte[]> cache = [];
    private readonly Queue<long> arrivals = [];

    public Nd2Frames(InputFile file, Nd2Chunks chunks, Nd2Value attributes)
    {
        this.file = file;
        this.chunks = chunks;
        int Required(string name) => attributes[name].Integer is > 0 and int value ? value : throw new InvalidDataException($"it gives no {name}");
        Width = Required("uiWidth");
        Height = Required("uiHeight");
        Components = Required("uiComp");
        rowBytes = Required("uiWidthBytes");
        Type = TypeOf(attributes["ePixelType"].Integer, Required("uiBpcInMemory"));
        isPacked = IsPacked(attributes["eCompression"].Number ?? Uncompressed);
        if (rowBytes % Type.Size() != 0 || rowBytes / Type.Size() < (long)Width * Components)
        {
            throw new InvalidDataException($"its rows of {rowBytes} bytes do not fit {Width} pixels");
        }

        if (isPacked && FrameBytes > Limits.BlockBytes)
        {
            throw new NotSupportedException($"a compressed frame of it is over the limit of {Limits.BlockBytes} bytes. Save it without compression");
        }

        plane = new StridedVolume([0, rowBytes / Type.Size(), Components], Type.Size(), bigEndian: false);
        Locate(chunks.Frames.Count > 0 ? chunks.Frames.Min() : throw new InvalidDataException("it holds no frames"));
        file.CheckHolds(0, checked(LeastStoredBytes * chunks.Frames.Count));
    }

    public int Width { get; }

    public int Height { get; }

    public int Components { get; }

    public SampleType Type { get; }

    private long FrameBytes => (long)rowBytes * Height;

    private long LeastStoredBytes => isPacked ? FrameBytes / GreatestZlibRatio : FrameBytes;

    /// <summary>Fills a buffer as far as the stream goes.</summary>
    public static int Inflate(ZLibStream zlib, Span<byte> buffer)
    {
        try
        {
            return zlib.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InvalidDataException("a compressed chunk of it cannot be unpacked", error);
        }
    }

    /// <summary>Reads the rows and columns of a region from one frame. A frame that was never written is 0.</summary>
    public void Read(long frame, int component, Region region, Span<byte> samples)
    {
        int size = Type.Size();
        (_, int rows, int columns) = region.Size;
        if (!chunks.Frames.Contains(frame))
        {
            samples.Clear();
        }
        else if (!isPacked)
        {
            plane.Read(file, Locate(frame).Offset + component * size, new Region(0, region.Y, region.X, new Shape(rows, columns)), samples);
        }
        else
        {
            ReadOnlySpan<byte> pixels = Unpacked(frame).AsSpan((region.X * Components + component) * size);
            for (int row = 0; row < rows; row++)
            {
                SampleBytes.Copy(pixels[((region.Y + row) * rowBytes)..], Components, samples[(row * columns * size)..], 1, columns, size);
            }

            SampleBytes.Reorder(samples, size, bigEndian: false);
        }
    }

    private static bool IsPacked(double compression) => compression switch
    {
        Lossless => true,
        Lossy => throw new NotSupportedException("its frames have lossy compression. Save it with lossless compression or none"),
        _ => false,
    };

    private static SampleType TypeOf(int? code, int bits)
    {
        char kind = code switch
        {
            null => bits == 32 ? 'f' : 'u',
            0 => 'i',
            1 => 'u',
            2 => 'f',
            _ => '?',
        };
        SampleType? type = bits is 8 or 16 or 32 or 64 && kind != '?' ? SampleTypes.Find(kind, bits / 8) : null;
        return type ?? throw new NotSupportedException($"its pixels have {bits} bits of type {code}. Export it as OME-TIFF");
    }

    private (long Offset, long Length) Locate(long frame)
    {
        (long offset, long length) = chunks.Pixels(frame);
        return length >= LeastStoredBytes ? (offset, length) : throw TooShort(frame);
    }

    private byte[] Unpacked(long frame)
    {
        if (cache.TryGetValue(frame, out byte[]? pixels))
        {
            return pixels;
        }

        (long offset, long length) = Locate(frame);
        if (cache.Count >= Math.Max(1, CacheBytes / FrameBytes))
        {
            cache.Remove(arrivals.Dequeue(), out pixels);
        }

        pixels ??= new byte[FrameBytes];
        using var zlib = new ZLibStream(file.Slice(offset, length), CompressionMode.Decompress);
        if (Inflate(zlib, pixels) < pixels.Length)
        {
            throw TooShort(frame);
        }

        // Reading on to the end tests the checksum.
        Inflate(zlib, stackalloc byte[1]);
        arrivals.Enqueue(frame);
        return cache[frame] = pixels;
    }

    private InvalidDataException TooShort(long frame) => new($"its frame {frame + 1} is too short for {Height} x {Width} pixels");
}
