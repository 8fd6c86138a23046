using System.Runtime.CompilerServices;
using BitMiracle.LibTiff.Classic;
using Restore.Formats.Storage;
using LibTiff = BitMiracle.LibTiff.Classic.Tiff;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>Decodes JPEG and fax blocks. Only files that have them load LibTiff.</summary>
internal sealed class LibTiffDecoder : IDisposable
{
    // LibTiff has one error handler for the whole process.
    [ThreadStatic]
    private static string? complaint;

    private readonly LibTiff tiff;
    private long directory = -1;

    static LibTiffDecoder() => LibTiff.SetErrorHandler(new Complaints());

    public LibTiffDecoder(InputFile file) =>
        tiff = Guarded(() => LibTiff.ClientOpen(file.Path, "rc", file.Slice(0, file.Length), new TiffStream()));

    public Stream Decode(TiffPage page, int block) => Guarded(() =>
    {
        if (directory != page.Directory.Offset)
        {
            directory = page.Directory.Offset;
            if (!tiff.SetSubDirectory(directory))
            {
                return null;
            }

            if (page is { Compression: TiffCompression.Jpeg, Pixels.Photometric: TiffPhotometric.YCbCr, IsPlanar: false })
            {
                tiff.SetField(BitMiracle.LibTiff.Classic.TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
            }
        }

        complaint = null;
        byte[] rows = new byte[(page.IsTiled ? page.BlockHeight : page.RowsOf(block)) * page.RowBytes];
        int count = page.IsTiled ? tiff.ReadEncodedTile(block, rows, 0, rows.Length) : tiff.ReadEncodedStrip(block, rows, 0, rows.Length);
        return count == rows.Length && complaint is null ? new MemoryStream(rows) : null;
    });

    // Inlined, this would load LibTiff for every TIFF.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Dispose() => tiff.Dispose();

    private static T Guarded<T>(Func<T?> call)
        where T : class
    {
        complaint = null;
        try
        {
            return call() ?? throw new InvalidDataException(complaint ?? "a strip or tile does not decode");
        }
        catch (Exception error) when (error is not (InvalidDataException or IOException or OutOfMemoryException))
        {
            throw new InvalidDataException("a strip or tile does not decode", error);
        }
    }

    private sealed class Complaints : TiffErrorHandler
    {
        public override void ErrorHandler(LibTiff tif, string method, string format, params object[] args) =>
            complaint = string.Format(null, format, args);

        // The decoders fill in what they cannot read, and only warn of it.
        public override void WarningHandler(LibTiff tif, string method, string format, params object[] args)
        {
            string warning = string.Format(null, format, args);
            if (warning.Contains("Corrupt") || warning.Contains("Premature") || warning.Contains("mismatch"))
            {
                complaint = warning;
            }
        }
    }
}
