using System.Numerics;
using MathNet.Numerics;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Psfs.Microscopes;

namespace Restore.Engine.Tests;

public sealed class MicroscopeModelTests
{
    private static readonly Optics Oil = new(1.4, 520, 1.515), InWater = Oil with { SampleIndex = 1.33, Depth = 10 };
    private static readonly VoxelSize Voxel = new(250, 100, 100);
    private static readonly Shape Size = new(15, 21, 21);

    [Fact]
    public void ADeepPointIsGibsonAndLannisIntegral()
    {
        double[] planes = [11000, 12000, 13500];
        double Intensity(double z, double r) => Enumerable.Range(0, 20000).Select(ray => 1.4 * (ray + 0.5) / 20000).Aggregate(Complex.Zero, (sum, s) =>
        {
            Complex path = 10000 * Complex.Sqrt(1.33 * 1.33 - s * s) - z * Math.Sqrt(1.515 * 1.515 - s * s);
            return sum + s * SpecialFunctions.BesselJ(0, 2 * Math.PI / 520 * s * r) * Complex.Exp(Complex.ImaginaryOne * 2 * Math.PI / 520 * path);
        }).MagnitudeSquared();
        double[][] profiles = Diffraction.Profiles(InWater, planes, reach: 600, dr: 300);
        double[] expected = [.. planes.SelectMany(z => Enumerable.Range(0, 3).Select(ring => Intensity(z, 300 * ring)))];
        float[] found = [.. profiles.SelectMany(profile => profile.Take(3)).Select(value => (float)(value * expected.Max() / profiles.Max(profile => profile[0])))];
        Naive.AssertNear(expected, found, 0.01);
    }

    [Fact]
    public void ItIsCentredOnItsBrightestPlaneAndTurnsOverWithTheSlices()
    {
        Volume down = Psf.Widefield(InWater, Voxel, Size), up = Psf.Widefield(InWater with { Depth = -10 }, Voxel, Size);
        Assert.Equal([7, 10, 10], PsfGrid.Peak(down).Index);
        Naive.AssertNear(down.Pixels.Reverse().Wide(), up.Pixels, 1e-5);
        Assert.InRange(down[11, 10, 10] / down[3, 10, 10], 0, 0.6);
        Assert.Equal(Psf.Widefield(Oil, Voxel, Size).Pixels, Psf.Widefield(InWater with { Depth = 0 }, Voxel, Size).Pixels);
        Assert.Throws<InvalidInputException>(() => Psf.Widefield(Oil with { Depth = 5 }, Voxel));
    }

    [Fact]
    public void TheLightOfAPlaneIsParsevalsSum()
    {
        double[] profile = Diffraction.Profiles(Oil, [0], reach: 20000, dr: 10)[0];
        Assert.Equal(1, profile.Select((value, ring) => 2 * Math.PI * ring * value).Sum() / Diffraction.TotalLight(Oil, 10), 0.01);
    }

    [Fact]
    public void ASpinningDiskSectionsUntilItsPinholesTalk()
    {
        static double Haze(Volume psf) => psf.Crop(new(0, 0, 0, psf.Shape with { Depth = 1 })).Flux() / PsfGrid.InFocus(psf).Flux();
        var size = new Shape(21, 101, 101);
        double HazeOf(double spacing) => Haze(Psf.SpinningDisk(Oil, 488, 1, spacing, Voxel, size)) / Haze(Psf.Widefield(Oil, Voxel, size));

        // Far from the focus the disk passes its open share, over the roughly half that a hole passes in focus.
        Assert.InRange(HazeOf(5) / (Math.PI / (2 * Math.Sqrt(3) * 25)), 1.2, 3.5);
        Assert.InRange(HazeOf(2.5) / HazeOf(5), 3, 4.5);
    }

    [Fact]
    public void ALightSheetHalvesThePlaneAtHalfItsThickness()
    {
        Volume sheet = Psf.LightSheet(Oil, 1.5, Voxel, Size), wide = Psf.Widefield(Oil, Voxel, Size);
        Assert.Equal(0.5, sheet[10, 10, 12] / wide[10, 10, 12] / (sheet[7, 10, 10] / wide[7, 10, 10]), 1e-4);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-10)]
    public void TheDepthAndItsDirectionAreFound(double depth)
    {
        var random = new Random(1);
        Volume psf = Psf.Widefield(InWater with { Depth = depth }, Voxel, new(23, 25, 25));
        var light = new Volume(new(12, 36, 36));
        for (int spot = 0; spot < 25; spot++)
        {
            PsfGrid.AddAt(light, 1e5f, psf, [random.Next(12), random.Next(36), random.Next(36)]);
        }

        FoundPsf found = PsfFinder.FindDepth(
            light.Map(value => value + 10).WithPoisson(), InWater, (optics, size) => Psf.Widefield(optics, Voxel, size ?? psf.Shape), new() { Voxel = Voxel });
        Assert.Equal(depth, found.Parameter!.Value, 0.4 * Math.Abs(depth) + 0.5);
    }

    [Fact]
    public void ManyDimBeadsKeepTheirConesAndLoseAClump()
    {
        Volume psf = Psf.Widefield(Oil, Voxel, new(13, 31, 31));
        var light = new Volume(new(13, 170, 170));
        for (int bead = 0; bead < 25; bead++)
        {
            Volume moved = SubPixel.Shifted(psf, 0, bead % 3 / 3.0, bead % 4 / 4.0);
            PsfGrid.AddAt(light, bead == 7 ? 3e4f : 1e4f, moved, [6, 17 + bead / 5 * 34, 17 + bead % 5 * 34]);
        }

        var beads = Imaging.Psfs.Beads.BeadImage.Distil(light.Map(value => value + 100).WithGaussian(5), null, Assert.Fail);
        Assert.Equal((24, 25), (beads.Averaged, beads.Objects));
        Volume found = PsfGrid.Reframe(beads.Psf, psf.Shape);
        Assert.Equal(1, found[6, 15, 15] / psf[6, 15, 15], 0.12);
        Assert.Equal(1, found.Crop(new(0, 0, 0, new(31, 31))).Flux() / psf.Crop(new(0, 0, 0, new(31, 31))).Flux(), 0.15);
    }

    [Fact]
    public void ABeadsOwnWidthIsTakenOut()
    {
        // A sphere's variance along an axis is a twentieth of its squared diameter.
        Volume measured = Psf.Gaussian(Math.Sqrt(4 + 0.072), Math.Sqrt(2.25 + 0.45), Math.Sqrt(2.25 + 0.45), Size);
        Naive.AssertNear(Psf.Gaussian(2, 1.5, 1.5, Size).Pixels.Wide(), Psf.WithoutBead(measured, 300, Voxel).Pixels, 0.02);
        Assert.Throws<InvalidInputException>(() => Psf.WithoutBead(measured, 3000, Voxel));
    }
}
