using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>
/// Where the variances, the mask and the flat come from, and whether the input is a mosaic. Null leaves it to the
/// input.
/// </summary>
/// <param name="Variance">A file, <see cref="Own"/> or <see cref="None"/>.</param>
/// <param name="Mask">The same.</param>
/// <param name="Flat">A file.</param>
/// <param name="Bayer">A pattern or <see cref="None"/>.</param>
internal sealed record MapRequest(string? Variance, string? Mask, string? Flat, string? Bayer)
{
    public const string Own = "own", None = "none";

    public static MapRequest Nothing { get; } = new(None, None, null, None);

    public IEnumerable<string> Files => new[] { FileOf(Variance), FileOf(Mask), Flat }.OfType<string>();

    /// <summary>Null for a word that names no file.</summary>
    public static string? FileOf(string? source) => source is Own or None ? null : source;
}

/// <summary>--variance, --mask, --flat and --bayer.</summary>
internal sealed class MapFlags : Flags
{
    private readonly Option<string> variance, mask, flat, bayer;

    public MapFlags(Command command) : base(command)
    {
        variance = Text("--variance", "FILE|own|none",
            "Each pixel's variance, in the input's units squared. Default: a FITS file's own ERR, VAR or WHT.");
        mask = Text("--mask", "FILE|own|none",
            "Pixels that are not 0 in it are left out, and filled in. Default: a FITS file's own DQ.");
        flat = Text("--flat", "FILE", "A flat field or exposure map: pixel = offset + noise(flat * blur(x) + background).");
        bayer = Text("--bayer", "auto|none|PATTERN",
            "The input is a colour mosaic, such as RGGB, and stays one. Default: a FITS file's BAYERPAT.");
    }

    public MapRequest Read(CommandContext context)
    {
        string? Source(Option<string> option) => context.Get(option) is "auto" ? null : context.Get(option);
        string? pattern = Source(bayer) is MapRequest.None ? MapRequest.None : Source(bayer)?.ToUpperInvariant();
        if (pattern is not (null or MapRequest.None) && !Mosaic.IsPattern(pattern))
        {
            throw new InvalidInputException(
                $"--bayer {context.Get(bayer)} is not known. Use auto, none, or the colours of 2 x 2 pixels, such as RGGB.");
        }

        return new(Source(variance), Source(mask), context.Get(flat) is MapRequest.None ? null : context.Get(flat), pattern);
    }
}
