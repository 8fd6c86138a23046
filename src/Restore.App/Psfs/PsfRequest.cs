using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <summary>The PSFs that the user asks for.</summary>
/// <param name="Sources">Specs or paths: none, one for all channels, or one for each.</param>
internal sealed record PsfRequest(IReadOnlyList<string> Sources)
{
    public PsfCentre Centre { get; init; }

    /// <summary>Overrides the image's voxel size. Z is 0 where only Y and X were given.</summary>
    public VoxelSize? Voxel { get; init; }

    /// <summary>How many of a file's pixels make one of the image's. Null leaves that to the two files.</summary>
    public PlaneScale? Oversampling { get; init; }

    /// <summary>False for an unfinished run of version 2, which went by voxel sizes alone.</summary>
    public bool ReadsSkyScale { get; init; } = true;

    /// <summary>False for an unfinished run of version 2, which took no key from the image's file.</summary>
    public bool ReadsOptics { get; init; } = true;

    /// <summary>Whether the user named that size's unit, which is then not doubted.</summary>
    public bool VoxelHasUnit { get; init; }

    /// <summary>Overrides the size that each PSF would choose.</summary>
    public Shape? Size { get; init; }

    /// <summary>False for an unfinished run of version 1, whose tiles were cut for a widefield PSF of six focal depths.</summary>
    public bool SpansStack { get; init; } = true;

    /// <summary>Whether the sources are raw images of a bead.</summary>
    public bool IsBead { get; init; }

    /// <summary>Their diameter in nm, if it is to be allowed for.</summary>
    public double? BeadDiameter { get; init; }

    /// <summary>The rows and columns of PSFs that each file holds, if the blur varies.</summary>
    public Shape? Grid { get; init; }

    public ReadOptions Reading { get; init; } = new();

    /// <summary>What relative paths start from.</summary>
    public string BaseFolder { get; init; } = "";

    /// <summary>The files that will be read, which no output may replace.</summary>
    public IEnumerable<string> Files => Sources.Select(PathOf).OfType<string>();

    /// <summary>Null if the source is a spec.</summary>
    public string? PathOf(string source) => !IsBead && PsfSpec.IsSpec(source) ? null : Path.Combine(BaseFolder, source);
}
