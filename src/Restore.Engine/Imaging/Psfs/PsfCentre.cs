namespace Restore.Engine.Imaging.Psfs;

/// <summary>Which pixel of a given PSF is its centre.</summary>
internal enum PsfCentre
{
    /// <summary>Index n/2, rounded down.</summary>
    Middle,

    /// <summary>The brightest pixel.</summary>
    Peak,

    /// <summary>The pixel nearest to the centre of mass.</summary>
    Centroid,
}
