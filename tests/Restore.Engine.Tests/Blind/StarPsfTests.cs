using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

public sealed class StarPsfTests
{
    private const int Side = 320;

    [Fact]
    public void GalaxiesHotPixelsAndClippedStarsStayOut()
    {
        float[] light = Subjects.Stars(Side, 120, _ => 1.5, seed: 1);
        float[] galaxies = Subjects.Stars(Side, 30, column => 2.4 + column / Side, seed: 2);
        Volume field = Observed([.. light.Zip(galaxies, (a, b) => a + b)]).Map(value => Math.Min(value, 4000));
        for (int hot = 0; hot < 60; hot++)
        {
            field.Pixels[hot * 1699] += 2000;
        }

        FoundPsf found = PsfFinder.Find(field);
        Assert.Equal(BlurKind.Stars, found.Kind);
        Assert.Null(found.Varying);
        Assert.InRange(Error(found.Psf!, 1.5), 0, 0.02);
    }

    [Fact]
    public void WideStarsAreFoundInBinnedPixels() =>
        Assert.InRange(Error(PsfFinder.Find(Observed([.. Subjects.Stars(Side, 25, _ => 4.5, seed: 3).Select(value => 5 * value)])).Psf!, 4.5), 0, 0.04);

    [Fact]
    public void AChangeAcrossTheFieldIsFollowed()
    {
        static double SigmaAt(double column) => 1.2 + 0.8 * column / Side;
        VaryingPsf varying = PsfFinder.Find(Observed(Subjects.Stars(Side, 200, SigmaAt, seed: 4))).Varying!;
        Assert.All((double[])[30, 160, 290], column => Assert.InRange(Error(varying.At(100, column), SigmaAt(column)), 0, 0.04));
    }

    [Fact]
    public void FewStarsGiveAMilderPsfAndAWarning()
    {
        float[] light = new float[Side * Side];
        Subjects.AddStar(light, Side, 100.3, 200.6, 2, 1e5);
        FoundPsf found = PsfFinder.Find(Observed(light), BlurKind.Stars);
        Assert.Contains("narrower", Assert.Single(found.Warnings));
        Assert.InRange(Error(found.Psf!, 2 / 1.1), 0, 0.04);
        Assert.Throws<InvalidInputException>(() => PsfFinder.Find(Observed(new float[Side * Side]), BlurKind.Stars));
    }

    private static Volume Observed(float[] light) => new Volume(new(Side, Side), light).Map(value => value + 200).WithGaussian(10);

    private static double Error(Volume found, double sigma)
    {
        var size = new Shape(61, 61);
        return Naive.Distance(PsfGrid.Reframe(found, size).Pixels, Psf.Gaussian(0, sigma, sigma, size).Pixels.Wide());
    }
}
