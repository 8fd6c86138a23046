using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <param name="PerChannel">Each sums to 1 with its centre at index n/2. No blur is a single pixel. Channels that share a PSF share the object.</param>
/// <param name="Warnings">Doubts about the PSFs, and what was done to them.</param>
/// <param name="Voxel">The grid that they lie on, where it is known.</param>
internal sealed record ResolvedPsfs(IReadOnlyList<Volume> PerChannel, IReadOnlyList<string> Warnings, VoxelSize? Voxel)
{
    /// <summary>For each file, the oversampling that its header told of, if it did.</summary>
    public IReadOnlyList<PlaneScale?> Oversampling { get; init; } = [];

    /// <summary>What the image's file told, for those channels whose PSF took something from it.</summary>
    public IReadOnlyDictionary<int, string> Findings { get; init; } = new Dictionary<int, string>();

    /// <summary>The source for each channel with all of that written out. Empty if nothing was taken.</summary>
    public IReadOnlyList<string> Completed { get; init; } = [];
}
