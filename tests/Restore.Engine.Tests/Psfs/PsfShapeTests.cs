using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

public sealed class PsfShapeTests
{
    private static readonly Optics Water = new(1.0, 500, 1.33);

    [Fact]
    public void EveryShapeSumsToOneAroundItsMiddle()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 20; trial++)
        {
            double a = 0.2 + 3 * random.NextDouble(), b = 0.2 + 3 * random.NextDouble();
            foreach (Volume psf in new[] { Psf.Gaussian(a, b, 1), Psf.Disk(a), Psf.Motion(4 * a, 200 * b), Psf.Moffat(a, b), Psf.Airy(a) })
            {
                Assert.Equal(1, PsfGrid.Sum(psf), 1e-5);
                Assert.True(psf.Pixels.Min() >= 0);
                Assert.All(MeasuredPsf.Centroid(psf, 0).Index(), axis => Assert.Equal(psf.Shape[axis.Index] / 2, axis.Item, 1e-4));
            }
        }
    }

    [Fact]
    public void ShapesHaveTheirStatedWidths()
    {
        Assert.Equal(Math.Exp(-0.5), FromPeak(Psf.Gaussian(2), 0, 2), 1e-6);
        Assert.Equal(0.5, FromPeak(Psf.Moffat(6, 2.5), 0, 3), 1e-6);
        Assert.Equal(0, FromPeak(Psf.Airy(4), 0, 4), 1e-9);
        Assert.Equal(1 / (Math.PI * 3.3 * 3.3), Psf.Disk(3.3).Pixels.Max(), 1e-7);
        Assert.Equal([0.125f, 0.25f, 0.25f, 0.25f, 0.125f], Psf.Motion(4, 0).Pixels);
        Assert.Equal(1 / 3.0, Psf.Motion(3 * Math.Sqrt(2), 45)[0, 0, 2], 1e-6);
    }

    [Fact]
    public void BesselFunctionsMatchTheirIntegrals()
    {
        for (double x = 0.3; x < 60; x += 0.7)
        {
            Assert.Equal(Integral(0, x), Bessel.J0(x), 1e-8);
            Assert.Equal(2 * Integral(1, x) / x, Bessel.Jinc(x), 1e-8);
        }

        static double Integral(int order, double x) => Enumerable.Range(0, 200).Select(i => (i + 0.5) * Math.PI / 200).Average(t => Math.Cos(order * t - x * Math.Sin(t)));
    }

    [Fact]
    public void WidefieldIsAiryInFocusAndSincAlongTheAxis()
    {
        Volume psf = Psf.Widefield(Water, new VoxelSize(200, 25, 25), new Shape(9, 41, 41));
        Assert.All(Enumerable.Range(1, 20), x => Assert.Equal(Math.Pow(Bessel.Jinc(2 * Math.PI * 25 * x / 500), 2), FromPeak(psf, 0, x), 2e-3));

        // At a low aperture, the intensity on the axis is sinc^2(pi NA^2 z / (2 n wavelength)).
        Volume slow = Psf.Widefield(new Optics(0.1, 500, 1), new VoxelSize(50_000, 200, 200), new Shape(3, 1, 1));
        Assert.Equal(4 / (Math.PI * Math.PI), FromPeak(slow, 1, 0), 5e-3);
    }

    [Fact]
    public void ConfocalLiesBetweenWidefieldAndItsSquare()
    {
        (VoxelSize voxel, Shape size) = (new(400, 25, 25), new(3, 21, 21));
        foreach ((int z, int x) in new[] { (0, 5), (1, 0) })
        {
            double wide = FromPeak(Psf.Widefield(Water, voxel, size), z, x);
            Assert.Equal(wide * wide, FromPeak(Psf.Confocal(Water, 500, 0, voxel, size), z, x), 2e-3);
            Assert.InRange(FromPeak(Psf.Confocal(Water, 500, 1, voxel, size), z, x), wide * wide + 0.01, wide - 0.01);
            Assert.Equal(wide, FromPeak(Psf.Confocal(Water, 500, 20, voxel, size), z, x), 5e-3);
        }
    }

    [Fact]
    public void SenselessParametersAreRefused() => Assert.All<Func<Volume>>(
        [
            () => Psf.Gaussian(0), () => Psf.Gaussian(1, double.NaN, 1), () => Psf.Disk(1e12), () => Psf.Motion(3, double.NaN), () => Psf.Moffat(2, -1),
            () => Psf.Widefield(new Optics(1.4, 520, 1.33), new VoxelSize(1, 1, 1)), () => Psf.Widefield(Water, new VoxelSize(1e9, 1e9, 1e9)),
        ],
        make => Assert.Throws<InvalidInputException>(make));

    private static double FromPeak(Volume psf, int z, int x) =>
        psf[psf.Shape.Depth / 2 + z, psf.Shape.Height / 2, psf.Shape.Width / 2 + x] / psf.Pixels.Max();
}
