using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Patches;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class PatchFilterTests
{
    private static readonly Shape OfPatch = new(Patch.Side, Patch.Side);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void TheSmallestFrameAgreesWithTheTwin(string backend) => AssertAgrees(backend, new(16, 16), new(16, 16), skipsHalf: false);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void AFrameThatIsMirroredPastItsGridAgreesWithTheTwin(string backend) =>
        AssertAgrees(backend, new(17, 31), new(17, 31), skipsHalf: false);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void AFrameOfManyTilesAgreesWithTheTwin(string backend) => AssertAgrees(backend, new(74, 77), new(80, 81), skipsHalf: true);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void AFrameOfSeveralStripsAgreesWithTheTwin(string backend) => AssertAgrees(backend, new(18, 263), new(21, 270), skipsHalf: true);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void APilotThatIsNotFiniteLeadsNowhereOutside(string backend)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        PatchJob job = RandomJob(workspace, new(20, 24));
        job.Pilot.Set(double.NaN);
        PatchFilter.For(job).Run();
        Assert.All(job.Noisy.ToArray(), value => Assert.True(float.IsNaN(value)));
    }

    [SkippableTheory]
    [InlineData("emulator")]
    [InlineData("opencl")]
    public void ADeviceNeitherCopiesNorWaitsAndRepeatsItself(string backend)
    {
        var device = (IlgpuBackend)TestBackends.Get(backend);
        float[] Result()
        {
            using var workspace = new Workspace(device);
            PatchJob job = RandomJob(workspace, new(33, 58));
            DeviceTraffic before = device.Queue.Traffic;
            PatchFilter.For(job).Run();
            Assert.Equal(before.Waits, device.Queue.Traffic.Waits);
            Assert.InRange(device.Queue.Traffic.Launches - before.Launches, 1, 8);
            return job.Noisy.ToArray();
        }

        Assert.Equal(Result(), Result());
    }

    private static PatchJob RandomJob(Workspace workspace, Shape shape)
    {
        Tensor Noise(Shape size, int seed) => SelfCheck.Noise(workspace, size, 1, seed);
        return new(Noise(shape, 0), Noise(shape, 1), Noise(shape, 2), Noise(OfPatch, 3), shape, SkipsHalf: false);
    }

    private static void AssertAgrees(string backend, Shape frame, Shape grid, bool skipsHalf)
    {
        // Three levels make every distance exact, and many of them equal.
        float[] pilot = [.. Naive.Uniform(grid.Count, 1, 0, 3).Select(MathF.Floor)];
        float[] noisy = Naive.Uniform(grid.Count, 2, -1, 3);
        float[] variance = Naive.Uniform(grid.Count, 3, 0.1, 1);
        float[] spectrum = Naive.Uniform(Patch.Area, 4, 0.1, 3);
        using var workspace = new Workspace(TestBackends.Get(backend));
        Tensor Upload(float[] values) => workspace.Upload(grid, values);
        var job = new PatchJob(Upload(pilot), Upload(noisy), Upload(variance), workspace.Upload(OfPatch, spectrum), frame, skipsHalf);
        PatchFilter.For(job).Run();
        Naive.AssertNear(new NaivePatchFilter(grid, frame, pilot, noisy, variance, spectrum).Run(skipsHalf), job.Noisy.ToArray(), 2e-6);
    }
}
