using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

public sealed class MeasuredPsfTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(new float[] { 0, 0, 0 }, "sums to 0")]
    [InlineData(new float[] { -1, -2, 1 }, "sums to -2")]
    [InlineData(new float[] { 1, float.NaN, 1 }, "NaN")]
    [InlineData(new float[] { -1, 5, -1 }, "negative")]
    public void WhatIsNoBlurIsRefused(float[] row, string naming) =>
        Assert.Contains(naming, Assert.Throws<InvalidInputException>(() => Prepare(row, PsfCentre.Middle)).Message);

    [Fact]
    public void NoiseBelowZeroIsClippedWithAWarning()
    {
        Assert.Equal([0, 1, 0], Prepare([-1, 100, 0], PsfCentre.Middle));
        Assert.Contains("negative", Assert.Single(warnings));
    }

    [Fact]
    public void TheHazeOfAWidefieldPsfIsNoPedestal()
    {
        MeasuredPsf.Prepare(Psf.Widefield(new(1.3, 520, 1.515), new(250, 100, 100), new(33, 45, 45)), PsfCentre.Middle, warnings.Add);
        Assert.Empty(warnings);
    }

    [Fact]
    public void CentringPadsAndLosesNoLight()
    {
        Assert.Equal([0, 0, 0, 0.5f, 0, 0.25f, 0.25f], Prepare([2, 0, 1, 1], PsfCentre.Peak));
        Assert.Equal([0, 0.5f, 0, 0.25f, 0.25f], Prepare([2, 0, 1, 1], PsfCentre.Centroid));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(0, 0, null)]
    [InlineData(2, 0, "off centre")]
    [InlineData(0, 0.05f, "pedestal")]
    public void DoubtfulPsfsAreNamed(int shift, float pedestal, string? naming)
    {
        MeasuredPsf.Prepare(Scene(new Shape(24, 24), (_, y, x) => pedestal + Spot(0, y - 12, x - 12 - shift, 1.5)), PsfCentre.Middle, warnings.Add);
        Assert.Equal(naming is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(naming!, warning));
    }

    [Theory]
    [InlineData(0.4, 21)]
    [InlineData(0.75, 24)]
    [InlineData(1.6, 24)]
    public void ResamplingKeepsCentreAndWidth(double step, int side)
    {
        Volume psf = PsfResampling.ToVoxel(Psf.Gaussian(3, 3, 3, new Shape(side, side, side)), new VoxelSize(1, 1, 1), new VoxelSize(step, step, step));
        AssertClose(Psf.Gaussian(3 / step, 3 / step, 3 / step, psf.Shape), psf, 0.04);
    }

    [Fact]
    public void ABeadLosesItsBackgroundItsNeighbourAndAHotPixel()
    {
        var random = new Random(2);
        Volume image = Scene(new Shape(25, 48, 64), (z, y, x) =>
            100 + 10 * random.NextDouble() + 2000 * Spot(z - 11.5, y - 20.3, x - 40.6, 2) + 900 * Spot(z - 12, y - 30, x - 12, 2));
        image[3, 40, 55] = 60000;
        Volume psf = Psf.FromBead(image, warnings.Add);

        Assert.Empty(warnings);
        Assert.InRange(psf.Shape.Width, 13, 23);
        AssertClose(Psf.Gaussian(2, 2, 2, psf.Shape), psf, 0.03);
    }

    [Fact]
    public void NoiseAloneIsNoBead()
    {
        var random = new Random(2);
        Assert.Throws<InvalidInputException>(() => Psf.FromBead(Scene(new Shape(32, 32), (_, _, _) => 100 + random.NextDouble())));
    }

    private static double Spot(double z, double y, double x, double sigma) => Math.Exp(-(z * z + y * y + x * x) / (2 * sigma * sigma));

    private static Volume Scene(Shape shape, Func<int, int, int, double> value) =>
        new(shape, [.. Enumerable.Range(0, (int)shape.Count).Select(i => (float)value(i / shape.Width / shape.Height, i / shape.Width % shape.Height, i % shape.Width))]);

    private static void AssertClose(Volume expected, Volume found, double shareOfPeak) =>
        Assert.InRange(expected.Pixels.Zip(found.Pixels, (a, b) => Math.Abs(a - b)).Max() / expected.Pixels.Max(), 0, shareOfPeak);

    private float[] Prepare(float[] row, PsfCentre centre) => MeasuredPsf.Prepare(new Volume(new Shape(1, row.Length), row), centre, warnings.Add).Pixels;
}
