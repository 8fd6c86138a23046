using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Operators;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public sealed class VaryingBlurTests
{
    private const int Side = 96;

    private static readonly Shape Taps = new(13, 13);

    private static readonly VaryingPsf Widening =
        new([0], [10, 85], [Psf.Gaussian(0, 0.8, 0.8, Taps), Psf.Gaussian(0, 2, 1.4, Taps)]);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void EachPointIsSpreadByItsOwnPsf(string backend)
    {
        var grid = new VaryingPsf([2, 9], [1, 8, 15], [.. Enumerable.Range(0, 6).Select(seed => Scenes.Random(new(3, 4), seed, 0))]);
        Volume image = Scenes.Random(new(12, 20), 7);
        using var workspace = new Workspace(TestBackends.Get(backend));
        Tensor x = workspace.Upload(image.Shape, image.Pixels), blurred = x.Like();
        LinearOperator.VaryingBlur(grid).Apply(x, blurred);
        Naive.AssertNear(Spread(image, grid).Pixels.Wide(), blurred.ToArray(), 1e-5);
    }

    [Fact]
    public void AGridOfLikePsfsTakesFewConvolutions()
    {
        Volume[] psfs = [.. Enumerable.Range(0, 49).Select(node => Psf.Gaussian(0, 1.2 + node / 49.0, 1.2 + node / 49.0, Taps))];
        var modes = new PsfModes(psfs);
        Assert.InRange(modes.Changes.Count, 2, 4);
        Assert.All(psfs.Index(), node => Naive.AssertNear(node.Item.Pixels.Wide(), modes.Sum(node.Index).Pixels, 0.01));
    }

    [SkippableTheory]
    [InlineData("cpu", null)]
    [InlineData("cpu", "multiplicative")]
    [InlineData("cuda", "multiplicative")]
    [InlineData("opencl", "accelerated-richardson-lucy")]
    public void ItRestoresBetterThanTheMiddlePsf(string backend, string? method)
    {
        Volume truth = Scenes.Shapes(Side), observed = Spread(truth, Widening).WithPoisson(gain: 0.05);
        var options = new RestoreOptions { Gain = 0.05, Solver = new() { Method = method, Iterations = method is null ? null : 30 } };
        options = options with { Weight = method == "multiplicative" ? 0.1 : null };
        var inner = new Region(0, 12, 12, new(Side - 24, Side - 24));
        double Gain(RestoreOptions given) =>
            Scenes.Gain(Restorer.Restore(observed, given, TestBackends.Get(backend)).Image.Crop(inner), observed.Crop(inner), truth.Crop(inner));
        Assert.InRange(Gain(options with { VaryingPsf = Widening }) - Gain(options with { Psf = Widening.At(0, Side / 2) }), 0.7, 30);
    }

    [Fact]
    public void APartOfTheImageGetsThePsfsOfItsPlace()
    {
        Volume observed = Spread(Scenes.Shapes(Side), Widening).WithPoisson(gain: 0.05);
        var options = new RestoreOptions { VaryingPsf = Widening, Gain = 0.05, Weight = 0.1, Solver = new() { Method = "multiplicative", Iterations = 20 } };
        Backend cpu = TestBackends.Get("cpu");
        var inputs = new InputImages(observed);
        Recipe recipe = Tuner.Choose(Scene.Of(inputs), options with { Start = StartingPoint.Observed }, cpu, default);
        Volume whole = Restorer.Apply(recipe, inputs, cpu, default).Image;
        Volume part = Restorer.Apply(recipe, inputs.Crop(new(0, 0, 40, new(Side, 56))), cpu, default).Image;
        Naive.AssertNear(whole.Crop(new(0, 0, 66, new(Side, 20))).Pixels.Wide(), part.Crop(new(0, 0, 26, new(Side, 20))).Pixels, 0.01);
    }

    [Fact]
    public void WhatIsNoGridIsRefused()
    {
        Assert.Throws<InvalidInputException>(() => new VaryingPsf([0], [5, 5], Widening.Psfs));
        Assert.Throws<InvalidInputException>(() => new VaryingPsf([0, 1], [0, 1], Widening.Psfs));
        Assert.Throws<InvalidInputException>(() => new VaryingPsf([0], [0], [Scenes.Random(Taps, 1)]));
        Assert.Throws<InvalidInputException>(() => Restorer.Restore(Scenes.Shapes(Side), new() { VaryingPsf = Widening, Boundary = Boundary.Periodic }));
    }

    /// <summary>Periodic, a point at a time.</summary>
    private static Volume Spread(Volume image, VaryingPsf grid)
    {
        (_, int height, int width) = image.Shape;
        var blurred = new Volume(image.Shape);
        for (int i = 0; i < image.Pixels.Length; i++)
        {
            Volume psf = grid.At(i / width, i % width);
            for (int tap = 0; tap < psf.Pixels.Length; tap++)
            {
                int y = i / width + tap / psf.Shape.Width - psf.Shape.Height / 2, x = i % width + tap % psf.Shape.Width - psf.Shape.Width / 2;
                blurred[0, (y + height) % height, (x + width) % width] += image.Pixels[i] * psf.Pixels[tap];
            }
        }

        return blurred;
    }
}
