using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

/// <summary>A Gaussian on another grid has a variance that is known.</summary>
public class PsfResamplingTests
{
    [Theory]
    [InlineData(64, 31.5)]
    [InlineData(64, 32)]
    [InlineData(65, 32)]
    public void BinningKeepsTheCentreAndAddsThePixelsWidth(int side, double centre)
    {
        Volume fine = Scenes.From(new(side, side), (_, y, x) => Math.Exp(-Math.Pow(double.Hypot(y - centre, x - centre), 2) / (2 * 6 * 6)));
        AssertMoments(PsfResampling.Binned(fine, 4, 4), variance: 1.5 * 1.5 + 1 / 12.0);
    }

    [Fact]
    public void AMosaicKeepsABlurOfOnePixel()
    {
        Volume psf = Scenes.From(new(31, 31), (_, y, x) => Math.Exp(-Math.Pow(double.Hypot(y - 15, x - 15), 2) / (2 * 3 * 3)));
        AssertMoments(MosaicPsf.Of(psf), variance: (3 * 3 - 1) / 4.0);
    }

    private static void AssertMoments(Volume psf, double variance)
    {
        int width = psf.Shape.Width;
        double Moment(int power) => psf.Pixels.Select((tap, i) => tap * Math.Pow(i % width - width / 2, power)).Sum();
        Assert.Equal(1, Moment(0), 1e-5);
        Assert.Equal(0, Moment(1), 1e-3);
        Assert.Equal(variance, Moment(2), 0.02);
    }
}
