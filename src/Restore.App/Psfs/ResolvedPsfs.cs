using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <param name="PerChannel">Each sums to 1 with its centre at index n/2. No blur is a single pixel. Channels that share a PSF share the object.</param>
/// <param name="Warnings">Doubts about the PSFs, and what was done to them.</param>
/// <param name="Voxel">The grid that they lie on, where it is known.</param>
internal sealed record ResolvedPsfs(IReadOnlyList<Volume> PerChannel, IReadOnlyList<string> Warnings, VoxelSize? Voxel)
{
    /// <summary>For the channels whose blur changes across the field. <see cref="PerChannel"/> then has the middle's.</summary>
    public IReadOnlyDictionary<int, VaryingPsf> Varying { get; init; } = new Dictionary<int, VaryingPsf>();

    /// <summary>The source of each channel whose PSF is still to be found. <see cref="PerChannel"/> has a stand-in until then.</summary>
    public IReadOnlyDictionary<int, string> Sought { get; init; } = new Dictionary<int, string>();

    /// <summary>For each file, the oversampling that its header told of, if it did.</summary>
    public IReadOnlyList<PlaneScale?> Oversampling { get; init; } = [];

    /// <summary>What was told or found of each channel's PSF, where anything was.</summary>
    public IReadOnlyDictionary<int, string> Findings { get; init; } = new Dictionary<int, string>();

    /// <summary>The source for each channel with all of that written out. Empty if nothing was taken.</summary>
    public IReadOnlyList<string> Completed { get; init; } = [];

    /// <summary>Whether any channel has a blur, or may turn out to.</summary>
    public bool MayBlur => Sought.Count > 0 || PerChannel.Any(psf => psf.Shape.Count > 1);
}
