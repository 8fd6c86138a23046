namespace Restore.Engine;

/// <summary>Which single bright pixels are left out of the fit.</summary>
public enum HotPixelRemoval
{
    /// <summary>None: every pixel is data.</summary>
    None,

    /// <summary>Those that light their neighbours less than a spot of any optics would.</summary>
    Certain,

    /// <summary>Those that are far sharper than the PSF, or with no PSF than a spot a few pixels wide.</summary>
    Likely,
}

/// <summary>Which lines of the sensor have offsets of their own, to be subtracted.</summary>
public enum StripeRemoval
{
    /// <summary>None.</summary>
    None,

    /// <summary>The rows.</summary>
    Rows,

    /// <summary>The columns.</summary>
    Columns,

    /// <summary>The rows and the columns.</summary>
    Both,
}
