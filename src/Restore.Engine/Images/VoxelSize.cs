namespace Restore.Engine;

/// <summary>The distance between pixel centres, in nanometres.</summary>
/// <param name="Z">Between slices.</param>
/// <param name="Y">Between rows.</param>
/// <param name="X">Between columns.</param>
public readonly record struct VoxelSize(double Z, double Y, double X);
