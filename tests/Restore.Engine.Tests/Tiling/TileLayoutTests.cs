using CsCheck;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;

namespace Restore.Engine.Tests;

public sealed class TileLayoutTests
{
    [Fact]
    public void CoresCoverAnAxisOnceAndKeepTheirHalos() =>
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 900], Gen.Int[0, 40], Gen.OneOfConst(1, 4, 16), Gen.Bool, Gen.Bool).Sample((parts, length, halo, alignment, wraps, seesFar) =>
        {
            AxisCut cut = AxisCut.Into(parts, length, halo, alignment, wraps, seesFar);
            if (cut.Step < halo)
            {
                // The planner takes no cut that is mostly halo.
                return;
            }

            Assert.True(cut.IsValid);
            Assert.InRange(cut.Count, 1, parts);
            for (int i = 0; i < cut.Count; i++)
            {
                (int window, int start, int end) = (cut.WindowStart(i), cut.CoreStart(i), cut.CoreStart(i + 1));
                (bool isFirst, bool isLast) = (i == 0 && !cut.Wraps, i == cut.Count - 1 && !cut.Wraps);
                Assert.True(start < end);
                Assert.Equal((0, i, i), (window % alignment, cut.IndexAt(start), cut.IndexAt(end - 1)));
                Assert.True(isFirst ? window == 0 : window == 0 || start - window >= halo + (isLast ? cut.Far : 0));
                Assert.True(window + cut.Window == length || (!isLast && window + cut.Window - end >= halo + (isFirst ? cut.Far : 0)));
            }
        }, iter: 3000);

    [Fact]
    public void AWindowPastTheFrameRepeatsTheImage()
    {
        var image = new InputImages(new(new(2, 3), [0, 1, 2, 3, 4, 5]));
        InputImages window = Windows.Read(image.Shape, new(0, -1, 2, new(2, 5)), image.Crop);
        Assert.Equal([5, 3, 4, 5, 3, 2, 0, 1, 2, 0], window.Pixels.Pixels);
    }
}
