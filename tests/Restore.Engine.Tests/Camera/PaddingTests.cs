using static Restore.Engine.Tests.Exposures;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class PaddingTests
{
    private static readonly Volume Light = Ridges(new(80, 80)), Whole = Light.Shot();

    [Fact]
    public void WedgesStayZeroAndTheDataBesideThemIsRestoredAsIfTheyWereNotThere()
    {
        // The pixel on the border is half padding, as interpolation leaves it.
        static double Seen(int y, int x) => Math.Clamp((x - y / 3 - 1) / 2.0, 0, 1);
        var options = new RestoreOptions { Offset = Offset };
        Restoration result = Restored(Whole.Changed((_, y, x, value) => value * Seen(y, x)), options);
        Assert.Contains("no data", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Equal(0, result.Image.Changed((_, y, x, value) => Seen(y, x) == 0 ? value : 0).Pixels.Max());

        double ErrorOnData(Volume image) => Error(image.Changed((z, y, x, value) => Seen(y, x) > 0 ? value : Light[z, y, x]), Light);
        Assert.InRange(ErrorOnData(result.Image) / ErrorOnData(Restored(Whole, options).Image), 0.9, 1.15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(112)]
    [InlineData(-9999)]
    public void ABorderOfAnyValueIsFoundUnlessItIsDenied(float value)
    {
        Volume framed = Whole.Changed((_, y, _, pixel) => y >= 77 ? value : pixel);
        Assert.Equal(value, Survey(framed).Faults.Padding?.Value);
        Assert.Null(Survey(framed, new() { HasPadding = false }).Faults.Padding);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    [InlineData(300)]
    public void TheDarkRoundASpecimenIsData(double photons)
    {
        Volume square = Scenes.From(new(64, 64), (_, y, x) => Math.Max(Math.Abs(y - 32), Math.Abs(x - 32)) < 18 ? photons : 0);
        Assert.Null(Survey(square).Faults.Padding);
        Assert.Null(Survey(square.Blurred(Blur).WithPoisson()).Faults.Padding);
    }
}
