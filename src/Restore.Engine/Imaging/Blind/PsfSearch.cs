using Restore.Engine.Imaging.Maps;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Blind;

/// <summary>What every search for a PSF is given.</summary>
/// <param name="Scene">The image in linear light, with its colours and time points. It need not fit in memory, and may have gaps.</param>
/// <param name="Options">What the user stated, such as the offset and the saturation.</param>
/// <param name="Backend">Always the CPU, so that the PSF does not depend on the device.</param>
/// <param name="Monitor">Progress and cancellation.</param>
internal sealed record PsfSearch(Scene Scene, RestoreOptions Options, Backend Backend, RunMonitor Monitor)
{
    // Compression leaves a clipped highlight some levels under white.
    private const double ShareOfWhite = 0.85;

    /// <summary>The mean of the colours at the middle time point. It is NaN where there is no data, and infinite where a colour is clipped.</summary>
    public Volume Read(Region region)
    {
        float ceiling = (float)((Options.IsDecoded ? ShareOfWhite : 1) * Options.Saturation ?? double.PositiveInfinity);
        var mean = new Volume(region.Size);
        for (int colour = 0; colour < Scene.Colours; colour++)
        {
            InputImages inputs = Scene.Read(Scene.Times / 2 * Scene.Colours + colour, region);
            float[] pixels = LeftOut.Unfitted(inputs, null).Pixels.Pixels;
            for (int i = 0; i < pixels.Length; i++)
            {
                float light = Options.Signal(pixels[i]) / (inputs.Flat?.Pixels[i] ?? 1);
                light = float.IsFinite(light) ? light : float.NaN;
                mean.Pixels[i] += pixels[i] >= ceiling ? float.PositiveInfinity : light / Scene.Colours;
            }
        }

        return mean;
    }

    /// <summary>Regions of one size, spread evenly over the field and at most so many along each axis. A small field is one region.</summary>
    public Region[] Spread(int side, int most)
    {
        int Count(int axis) => Math.Min(most, (Scene.Shape[axis] + side - 1) / side);
        int Length(int axis) => Math.Min(side, Scene.Shape[axis] / Count(axis));
        int Start(int axis, int index) => (int)((long)index * (Scene.Shape[axis] - Length(axis)) / Math.Max(1, Count(axis) - 1));
        return
        [
            .. from row in Enumerable.Range(0, Count(1))
               from column in Enumerable.Range(0, Count(2))
               select new Region(0, Start(1, row), Start(2, column), new(Scene.Shape.Depth, Length(1), Length(2))),
        ];
    }

    public void Report(int done, int total)
    {
        Monitor.Cancellation.ThrowIfCancellationRequested();
        Monitor.Progress?.Report(new("finding the PSF", done, total));
    }
}
