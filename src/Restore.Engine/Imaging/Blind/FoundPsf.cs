namespace Restore.Engine;

/// <summary>A PSF that was found from an image, and the evidence for it.</summary>
public sealed class FoundPsf
{
    internal FoundPsf(BlurKind kind, Volume? psf, string description)
    {
        Kind = kind;
        Psf = psf;
        Description = description;
    }

    /// <summary>What kind of blur it is.</summary>
    public BlurKind Kind { get; }

    /// <summary>It sums to 1, with its centre at index n/2. Of a varying blur, it is that of the middle. Null if the image is sharp.</summary>
    public Volume? Psf { get; }

    /// <summary>Null unless the blur changes across the field.</summary>
    public VaryingPsf? Varying { get; internal init; }

    /// <summary>One line that tells what was found, and from what.</summary>
    public string Description { get; }

    /// <summary>Where the evidence was weak, and what was done about it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The number that makes the same PSF again: a Gaussian's sigma or a disk's radius in pixels, or a depth in micrometres.</summary>
    public double? Parameter { get; internal init; }

    /// <summary>How well the spectrum bears out a photograph's blur, which only a like picture can be compared by. Null for other kinds.</summary>
    internal double? Evidence { get; set; }

    /// <summary>The pixels sideways after which a microscope's cone was cut off, if it was.</summary>
    internal int? Reach { get; init; }
}
