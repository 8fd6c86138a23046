using Restore.Kernels.Backends;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Patches;

/// <summary>Runs the patch filter on made-up data that takes several tiles of each of a device's kernels.</summary>
internal static class PatchProbe
{
    // With so few levels in the pilot every distance is exact, so that rounding cannot change a match.
    private const int PilotLevels = 16;

    private static readonly Shape Grid = new(48, 75), Frame = new(45, 70);

    public static Probe Probe { get; } = new("Patch filter", Compute);

    private static float[] Compute(Workspace workspace)
    {
        var random = new Random(0);
        float[] levels = [.. Enumerable.Range(0, (int)Grid.Count).Select(_ => (float)random.Next(PilotLevels) / PilotLevels)];
        Tensor noisy = SelfCheck.Noise(workspace, Grid, 1, 1);
        Tensor variance = SelfCheck.Noise(workspace, Grid, 1, 2);
        Tensor spectrum = SelfCheck.Noise(workspace, new(Patch.Side, Patch.Side), 1, 3);
        PatchFilter.For(new(workspace.Upload(Grid, levels), noisy, variance, spectrum, Frame, SkipsHalf: true)).Run();
        return noisy.ToArray();
    }
}
