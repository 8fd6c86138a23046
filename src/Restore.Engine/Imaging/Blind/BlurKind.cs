namespace Restore.Engine;

/// <summary>What a PSF is found as, or from.</summary>
public enum BlurKind
{
    /// <summary>The image is sharp.</summary>
    None,

    /// <summary>The mean of the image's stars, which may vary across the field.</summary>
    Stars,

    /// <summary>A camera's shake, of any shape.</summary>
    Shake,

    /// <summary>Soft focus.</summary>
    Gaussian,

    /// <summary>Defocus.</summary>
    Disk,

    /// <summary>A microscope's optics, at the depth in the sample that fits the stack.</summary>
    Microscope,
}
