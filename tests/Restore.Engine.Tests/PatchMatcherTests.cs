using Restore.Engine.Imaging.Finishing;

namespace Restore.Engine.Tests;

public class PatchMatcherTests
{
    [Theory]
    [InlineData(16, 16, 0, 0)]
    [InlineData(40, 60, 8, 0)]
    [InlineData(24, 300, 0, 252)]
    public void FindsThePatchesThatAFullSearchDoes(int height, int width, int top, int left)
    {
        Volume image = Scenes.Random(new(height, width), seed: width);
        var matcher = new PatchMatcher(mostRows: 3);
        matcher.Load(image, top, left);
        for (int y = top; y < top + 3 * PatchMatcher.Step; y += PatchMatcher.Step)
        {
            matcher.MatchRow();
            for (int column = 0, x = left; x + Patch.Side <= width; column++, x += PatchMatcher.Step)
            {
                double[] found = [.. Enumerable.Range(0, PatchMatcher.Matches).Select(match => Distance(image, y, x, matcher.ShiftOf(column, match)))];
                IEnumerable<int> reach = Enumerable.Range(-PatchMatcher.Radius, 2 * PatchMatcher.Radius + 1);
                IEnumerable<double> all = reach.SelectMany(down => reach.Select(across => Distance(image, y, x, (down, across))));

                // The nearest is the reference itself.
                Assert.All(all.Order().Skip(1).Zip(found), pair => Assert.Equal(1, pair.Second / pair.First, 2e-4));
            }
        }
    }

    private static double Distance(Volume image, int y, int x, (int Y, int X) shift)
    {
        (int otherY, int otherX) = (y + shift.Y, x + shift.X);
        bool isInside = Math.Min(otherY, otherX) >= 0 && otherY + Patch.Side <= image.Shape.Height && otherX + Patch.Side <= image.Shape.Width;
        return isInside
            ? Enumerable.Range(0, Patch.Area).Sum(k => Math.Pow(image[0, y + k / Patch.Side, x + k % Patch.Side] - image[0, otherY + k / Patch.Side, otherX + k % Patch.Side], 2))
            : double.PositiveInfinity;
    }
}
