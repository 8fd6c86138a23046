using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.Engine.Tests;

/// <summary>Budgets for what a whole run copies between the host and a device, and how often it waits.</summary>
[Collection(TestBackends.Collection)]
public class TransferTests
{
    private static readonly RestoreOptions Patches = new()
    {
        Psf = Psf.Gaussian(1.2),
        Gain = 1,
        Prior = Prior.Collaborative,
        Weight = 0.03,
        Renewals = 3,
        Solver = new() { Iterations = 20, Tolerance = 0 },
    };

    [SkippableTheory]
    [InlineData(false, 12, 2.1)]
    [InlineData(true, 15, 2.2)]
    public void AStackCrossesOnceEachWay(bool hasFaults, int mostWaits, double mostImages)
    {
        Volume image = Waves(new(12, 50, 58));
        var options = new RestoreOptions
        {
            Psf = Psf.Gaussian(1, 1, 1),
            Gain = 1,
            Prior = Prior.TvHessian,
            Weight = 0.01,
            Saturation = hasFaults ? 150 : null,
            Solver = new() { Method = "ppxa", Iterations = 2, Tolerance = 0 },
        };
        for (int i = 0; hasFaults && i < image.Pixels.Length; i += 7)
        {
            image.Pixels[i] = float.NaN;
        }

        AssertWithin(image, options, mostWaits, mostImages);
    }

    [SkippableFact]
    public void FilteringPatchesCopiesNoImage() => AssertWithin(Waves(new(150, 170)), Patches, mostWaits: 16, mostImages: 2.3);

    [SkippableFact]
    public void TheTrialsOfAnAutomaticRunCopyLittle() =>
        AssertWithin(Waves(new(10, 26, 30)), new() { Psf = Psf.Gaussian(1, 1, 1) }, mostWaits: 60, mostImages: 14);

    [SkippableFact]
    public void AFurtherBlockWaitsFourTimes()
    {
        var device = (IlgpuBackend)TestBackends.Get("opencl");
        Volume block = Waves(new(150, 170));
        Recipe recipe = TileRestorer.Opened(Tuner.Choose(Scene.Of(new(block)), Patches, device, default));
        Restorer.Solve(recipe, new(block), device, default, null);
        long before = device.Queue.Traffic.Waits;
        Restorer.Solve(recipe, new(block), device, default, null);

        // The upload, the look for NaN, the misfit and the download.
        Assert.Equal(4, device.Queue.Traffic.Waits - before);
    }

    private static Volume Waves(Shape shape) =>
        Scenes.From(shape, (z, y, x) => 100 + 60 * Math.Sin(y / 9.0) * Math.Cos((x + z) / 13.0)).WithPoisson();

    private static void AssertWithin(Volume image, RestoreOptions options, int mostWaits, double mostImages)
    {
        var device = (IlgpuBackend)TestBackends.Get("opencl");
        device.DropIdlePlan();
        DeviceTraffic before = device.Queue.Traffic;
        float[] found = Restorer.Restore(image, options, device).Image.Pixels;
        DeviceTraffic after = device.Queue.Traffic;
        Assert.InRange(after.Waits - before.Waits, 2, mostWaits);
        Assert.InRange((double)(after.BytesMoved - before.BytesMoved) / sizeof(float) / image.Shape.Count, 2, mostImages);

        float[] expected = Restorer.Restore(image, options).Image.Pixels;
        Naive.AssertNear(expected.Where(float.IsFinite).Wide(), [.. found.Where(float.IsFinite)], 2e-4);
    }
}
