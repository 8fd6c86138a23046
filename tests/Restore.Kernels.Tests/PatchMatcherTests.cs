using Restore.Kernels.Backends.Cpu.Patches;
using Restore.Kernels.Patches;

namespace Restore.Kernels.Tests;

public class PatchMatcherTests
{
    [Theory]
    [InlineData(16, 16, 0, 0)]
    [InlineData(40, 60, 8, 0)]
    [InlineData(24, 300, 0, 252)]
    public void FindsThePatchesThatAFullSearchDoes(int height, int width, int top, int left)
    {
        var image = new LatticeImage(new(height, width), Naive.Uniform(height * width, seed: width));
        var matcher = new PatchMatcher(mostRows: 3);
        matcher.Load(image, top, left);
        for (int y = top; y < top + 3 * PatchRules.Step; y += PatchRules.Step)
        {
            matcher.MatchRow();
            for (int column = 0, x = left; x + Patch.Side <= width; column++, x += PatchRules.Step)
            {
                double[] found = [.. Enumerable.Range(0, PatchRules.Matches).Select(match => Distance(image, y, x, matcher.ShiftOf(column, match)))];
                IEnumerable<int> reach = Enumerable.Range(-PatchRules.Radius, 2 * PatchRules.Radius + 1);
                IEnumerable<double> all = reach.SelectMany(down => reach.Select(across => Distance(image, y, x, (down, across))));

                // The nearest is the reference itself.
                Assert.All(all.Order().Skip(1).Zip(found), pair => Assert.Equal(1, pair.Second / pair.First, 2e-4));
            }
        }
    }

    private static double Distance(LatticeImage image, int y, int x, (int Y, int X) shift)
    {
        (int otherY, int otherX) = (y + shift.Y, x + shift.X);
        bool isInside = Math.Min(otherY, otherX) >= 0 && otherY + Patch.Side <= image.Shape.Height && otherX + Patch.Side <= image.Shape.Width;
        return isInside
            ? Enumerable.Range(0, Patch.Area).Sum(k => Math.Pow(image.Row(y + k / Patch.Side)[x + k % Patch.Side] - image.Row(otherY + k / Patch.Side)[otherX + k % Patch.Side], 2))
            : double.PositiveInfinity;
    }
}
