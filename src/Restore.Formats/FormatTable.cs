using Restore.Formats.Fits;
using Restore.Formats.Imaris;
using Restore.Formats.Leica;
using Restore.Formats.Mrc;
using Restore.Formats.Nikon;
using Restore.Formats.Numpy;
using Restore.Formats.Pictures;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;
using Restore.Formats.Tiff.Stacks;
using Restore.Formats.Xisf;
using Restore.Formats.Zarr;
using Restore.Formats.Zeiss;

namespace Restore.Formats;

/// <summary>Every format. To add one, write its reader, and perhaps its writer, and give it a row here.</summary>
internal static class FormatTable
{
    /// <summary>A store is a folder, which no first bytes tell.</summary>
    public static FileFormat Zarr { get; } = new("Zarr", _ => false, (folder, options) => new ZarrReader(folder, options))
    {
        ReadOnlyExtensions = [".zarr"],
        Outputs =
        [
            new((path, image, encoding) => new ZarrWriter(path, image, encoding), ".ome.zarr")
            {
                Stores = type => type is not (SampleType.Int64 or SampleType.UInt64 or SampleType.Float16),
            },
        ],
    };

    public static IReadOnlyList<FileFormat> All { get; } =
    [
        new("TIFF", TiffDirectory.IsTiff, TiffReader.Open)
        {
            Outputs =
            [
                new((path, image, encoding) => new TiffWriter(path, image, encoding, ome: false), ".tif", ".tiff", ".btf") { Marks = _ => true },
                new((path, image, encoding) => new TiffWriter(path, image, encoding, ome: true), ".ome.tif", ".ome.tiff", ".ome.btf")
                {
                    Stores = type => type is not (SampleType.Int64 or SampleType.UInt64 or SampleType.Float16),
                    Marks = _ => true,
                },
            ],
        },
        new("OME companion", OmeSet.MayBeCompanion, TiffReader.Open) { ReadOnlyExtensions = [".ome"] },
        new("FITS", start => start.StartsWith("SIMPLE  ="u8), (file, options) => new FitsReader(file, options))
        {
            HasUnits = true,
            Outputs =
            [
                new((path, image, encoding) => new FitsWriter(path, image, encoding), ".fits", ".fit", ".fts")
                {
                    Stores = type => type != SampleType.Float16,
                    Marks = type => type.IsInteger(),
                    Scales = true,
                },
            ],
        },
        new("ND2", Nd2Chunks.Matches, (file, options) => new Nd2Reader(file, options)) { ReadOnlyExtensions = [".nd2"] },
        new("LIF", LifContainer.Matches, (file, options) => new LifReader(file, options)) { ReadOnlyExtensions = [".lif"] },
        Picture("PNG", PictureKind.Png, start => start is [0x89, .. var rest] && rest.StartsWith("PNG"u8)) with
        {
            Outputs =
            [
                new((path, image, encoding) => new PngWriter(path, image, encoding), ".png")
                {
                    Stores = type => type is SampleType.UInt8 or SampleType.UInt16,
                    IsPicture = true,
                },
            ],
        },
        Picture("JPEG", PictureKind.Jpeg, start => start is [0xFF, 0xD8, 0xFF, ..]) with
        {
            Outputs =
            [
                new((path, image, encoding) => new JpegWriter(path, image, encoding), ".jpg", ".jpeg")
                {
                    Stores = type => type == SampleType.UInt8,
                    IsPicture = true,
                    IsLossy = true,
                    LongestSide = JpegWriter.LongestSide,
                },
            ],
        },
        Picture("BMP", PictureKind.Bmp, start => start.StartsWith("BM"u8), ".bmp"),
        Picture("WebP", PictureKind.Webp, start => start.StartsWith("RIFF"u8) && start.EndsWith("WEBP"u8), ".webp"),
        new("Imaris", start => start.StartsWith(Hdf5File.Signature), (file, options) => new ImarisReader(file, options)) { ReadOnlyExtensions = [".ims"] },
        new("XISF", start => start.StartsWith("XISF0100"u8), (file, options) => new XisfReader(file, options))
        {
            ReadOnlyExtensions = [".xisf"],
            ResultExtension = ".fits",
        },
        new("NumPy", start => start is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8), (file, options) => new NumpyReader(file, options))
        {
            Outputs = [new((path, image, encoding) => new NumpyWriter(path, image, encoding), ".npy") { HoldsProvenance = false }],
        },
        Zarr,
        new("CZI", start => start.StartsWith(CziSegments.Signature), (file, options) => new CziReader(file, options)) { ReadOnlyExtensions = [".czi"] },
        new("LSM", start => start is [0x49, 0x49, 42, 0, ..], (file, options) => new LsmReader(file, LsmInfo.Of(file)!, options))
        {
            ReadOnlyExtensions = [".lsm"],
            Claims = LsmInfo.IsIn,
        },

        // Last, since they are known by less than a mark at their start.
        new("DeltaVision", start => MrcHeader.Find(start) is { IsDeltaVision: true }, (file, options) => new DeltaVisionReader(file, options))
        {
            SignatureLength = MrcHeader.Length,
            ReadOnlyExtensions = [".dv", ".r3d"],
        },
        new("MRC", start => MrcHeader.Find(start) is not null, (file, options) => new MrcReader(file, options))
        {
            SignatureLength = MrcHeader.Length,
            ReadOnlyExtensions = [".mrc", ".map", ".rec", ".st", ".mrcs", ".ccp4"],
        },
    ];

    /// <summary>The format of a file's content, or null if it is none of ours.</summary>
    public static FileFormat? Of(InputFile file)
    {
        byte[] start = file.Read(0, Math.Min(FileFormat.LongestSignature, file.Length));
        return All.FirstOrDefault(format => format.Matches(start) && format.Claims?.Invoke(file) == true) ?? Of(start);
    }

    public static FileFormat? Of(byte[] start) =>
        All.FirstOrDefault(format => format.Matches(start.AsSpan(0, Math.Min(start.Length, format.SignatureLength))));

    /// <summary>The format that a name's last extension suggests.</summary>
    public static FileFormat? Named(string path) =>
        All.FirstOrDefault(format => format.Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase));

    /// <summary>a, b or c.</summary>
    public static string Alternatives(IEnumerable<string> words) => $"{string.Join(", ", words.SkipLast(1))} or {words.Last()}";

    private static FileFormat Picture(string name, PictureKind kind, Signature matches, params string[] readOnlyExtensions) =>
        new(name, matches, (file, options) => new PictureReader(file, kind, options))
        {
            IsDecodedWhole = true,
            ReadOnlyExtensions = readOnlyExtensions,
            ResultExtension = ".png",
        };
}
