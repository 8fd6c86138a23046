namespace Restore.App.Psfs;

/// <summary>The words of --psf that ask for it to be found from the image.</summary>
internal static class BlindSource
{
    public const string Auto = "auto", Stars = "stars", Shake = "shake";

    private static readonly Dictionary<string, BlurKind?> Kinds = new(StringComparer.OrdinalIgnoreCase)
    {
        [Auto] = null,
        [Stars] = BlurKind.Stars,
        [Shake] = BlurKind.Shake,
        ["gaussian:auto"] = BlurKind.Gaussian,
        ["disk:auto"] = BlurKind.Disk,
    };

    /// <summary>Whether a spec is one of them.</summary>
    public static bool Is(string spec) => Kinds.ContainsKey(spec) || OpticalSpec.Parse(spec) is { SeeksDepth: true };

    public static bool IsAuto(string spec) => spec.Equals(Auto, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null leaves the kind open.</summary>
    public static BlurKind? KindOf(string spec) => Kinds[spec];

    public static InvalidInputException NeedsImage(string spec) =>
        new($"The PSF {spec} is found while an image is restored. Use restore run with --psf {spec} --save-psf FILE, and name that file here.");

    /// <summary>The options that repeat a run may follow those that asked for the search, and then take their place.</summary>
    public static PsfRequest WithoutRepeated(PsfRequest request, int channels)
    {
        string[] sources = [.. request.Sources];
        bool Suits(int count) => count == 1 || count == channels;
        bool Asks(string source) => request.PathOf(source) is null && Is(source);
        int asked = new[] { 1, channels }.FirstOrDefault(count => Suits(sources.Length - count) && sources.Take(count).Any(Asks));
        return Suits(sources.Length) ? request : request with { Sources = sources[asked..] };
    }
}
