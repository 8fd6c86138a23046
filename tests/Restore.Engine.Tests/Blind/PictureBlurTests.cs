using Restore.Engine.Imaging.Blind.Pictures;
using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

public sealed class PictureBlurTests
{
    private const int Side = 192;

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 4)]
    public void AShakeIsFoundTheRightWayRound(int seed, double noise)
    {
        Volume shake = Hook();
        FoundPsf found = PsfFinder.Find(Sharp(seed).Blurred(shake).WithGaussian(noise));
        var turned = new Volume(shake.Shape, [.. shake.Pixels.Reverse()]);
        Assert.Equal(BlurKind.Shake, found.Kind);
        Assert.InRange(KernelShapes.Likeness(found.Psf!, shake), 0.85, 1);
        Assert.InRange(KernelShapes.Likeness(found.Psf!, turned), 0, 0.7);
        Assert.Equal(1, found.Psf!.Flux(), 1e-5);
    }

    [Theory]
    [InlineData(BlurKind.Gaussian, 2, 0.1)]
    [InlineData(BlurKind.Disk, 4, 0.03)]
    public void ARoundBlurGetsItsKindAndSize(BlurKind kind, double size, double share)
    {
        FoundPsf found = PsfFinder.Find(Sharp(3).Blurred(kind == BlurKind.Disk ? Psf.Disk(size) : Psf.Gaussian(size)).WithGaussian(1));
        Assert.Equal(kind, found.Kind);
        Assert.Equal(size, found.Parameter!.Value, share * size);
        Assert.Empty(found.Warnings);
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(5, 8)]
    public void ASharpPictureHasNone(int seed, double noise)
    {
        FoundPsf found = PsfFinder.Find(Sharp(seed).WithGaussian(noise));
        Assert.Equal(BlurKind.None, found.Kind);
        Assert.Null(found.Psf);
    }

    [Fact]
    public void ClippingGapsAndUnitsDoNotHideAShake()
    {
        Volume picture = Sharp(6).Blurred(Hook()).WithGaussian(1).Map(value => 1e-6 * Math.Min(value, 200));
        picture.Pixels.AsSpan(0, 20 * Side).Fill(float.NaN);
        Assert.InRange(KernelShapes.Likeness(PsfFinder.Find(picture).Psf!, Hook()), 0.85, 1);
    }

    [Fact]
    public void AKindThatDoesNotFitIsDoubted() =>
        Assert.Contains("another shape", Assert.Single(PsfFinder.Find(Sharp(1).Blurred(Hook()).WithGaussian(1), BlurKind.Disk).Warnings));

    [Fact]
    public void WhatCannotTellSaysSo()
    {
        Volume flat = Scenes.From(new(64, 64), (_, _, _) => 5);
        Assert.Null(PsfFinder.Find(flat).Psf);
        Assert.Contains("noise hides", Assert.Single(PsfFinder.Find(flat.WithGaussian(1)).Warnings));
        Assert.Contains("too small", Assert.Throws<InvalidInputException>(() => PsfFinder.Find(Scenes.Random(new(3, 200), 1))).Message);
        Assert.Contains("optics", Assert.Throws<InvalidInputException>(() => PsfFinder.Find(Scenes.Random(new(4, 64, 64), 1))).Message);
    }

    private static Volume Sharp(int seed) => new(new(Side, Side), Subjects.DeadLeaves(Side, seed));

    /// <summary>A path with no symmetry, and the little softness of a lens.</summary>
    private static Volume Hook()
    {
        float[] path = new float[21 * 21];
        for (double time = 0; time < 1; time += 0.01)
        {
            Subjects.AddStar(path, 21, 5 + 10 * time * time, 10 + 5 * Math.Sin(4.5 * time), 0.6, 1);
        }

        return PsfGrid.Normalise(new(new(21, 21), path));
    }
}
