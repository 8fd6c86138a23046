using Restore.Formats.Storage;

namespace Restore.Formats;

/// <summary>Whether a file's first <see cref="FileFormat.SignatureLength"/> bytes, or all of a shorter one, are a format's.</summary>
internal delegate bool Signature(ReadOnlySpan<byte> start);

/// <summary>A format that we read, and the ways in which we write it.</summary>
/// <param name="Name">For people.</param>
/// <param name="Matches">Tells it from the others.</param>
/// <param name="Open">Makes its reader.</param>
internal sealed record FileFormat(string Name, Signature Matches, Func<InputFile, ReadOptions, ImageReader> Open)
{
    public const int LongestSignature = 1024;
    public const string MicroscopeResult = ".ome.tif";

    /// <summary>How many bytes <see cref="Matches"/> is shown.</summary>
    public int SignatureLength { get; init; } = 12;

    /// <summary>The usual one first.</summary>
    public OutputFormat[] Outputs { get; init; } = [];

    /// <summary>The extensions by which a folder's files are taken for it, if it has no output to give them.</summary>
    public string[] ReadOnlyExtensions { get; init; } = [];

    /// <summary>What its results are written as unless they are named. A microscope's own format gives OME-TIFF.</summary>
    public string ResultExtension
    {
        get => field ?? (Outputs is [{ IsLossy: false } usual, ..] ? usual.Extensions[0] : MicroscopeResult);
        init;
    }

    /// <summary>Tells it from an earlier format with the same signature, by a deeper look.</summary>
    public Func<InputFile, bool>? Claims { get; init; }

    /// <summary>Whether --hdu picks one of several images.</summary>
    public bool HasUnits { get; init; }

    /// <summary>Whether opening it decodes all its pixels.</summary>
    public bool IsDecodedWhole { get; init; }

    public IEnumerable<string> Extensions => Outputs.SelectMany(output => output.Extensions).Concat(ReadOnlyExtensions);
}
