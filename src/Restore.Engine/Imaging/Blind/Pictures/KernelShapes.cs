using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>Tidies and measures the small pictures that are kernels.</summary>
internal static class KernelShapes
{
    /// <summary>Keeps the patches above a share of the peak that hold some light, with the pixels beside them.</summary>
    public static Volume Pruned(Volume kernel, double shareOfPeak)
    {
        // A point where the camera dwelt is no measure for the rest of its path.
        const double LeastLight = 0.02, MostPeakOverUsual = 2.5;
        float[] taps = kernel.Pixels;
        float least = (float)(shareOfPeak * Math.Min(PsfGrid.Peak(kernel).Value, MostPeakOverUsual * Math.Pow(PsfGrid.Sharpness(kernel), 2)));
        var kept = new Volume(kernel.Shape);
        bool[] isSeen = new bool[taps.Length];
        List<int> patch = [];
        for (int seed = 0; seed < taps.Length; seed++)
        {
            if (taps[seed] > least && !isSeen[seed] && Grow(kernel, seed, least, isSeen, patch) > LeastLight)
            {
                patch.ForEach(index => kept.Pixels[index] = taps[index]);
            }
        }

        return PsfGrid.Sum(kept) > 0 ? PsfGrid.Normalise(kept) : kernel;
    }

    /// <summary>In the middle of an odd frame that leaves so much room round nearly all of its light, but is no larger than a side.</summary>
    public static Volume Framed(Volume kernel, int room, int mostSide)
    {
        (int First, int Last) rows = Extent(kernel, axis: 1), columns = Extent(kernel, axis: 2);
        int Side((int First, int Last) extent) => Math.Min(mostSide, extent.Last - extent.First + 1 + 2 * room) | 1;
        int[] centre = [0, (rows.First + rows.Last + 1) / 2, (columns.First + columns.Last + 1) / 2];
        return PsfGrid.Normalise(PsfGrid.Reframe(kernel, new(Side(rows), Side(columns)), centre));
    }

    /// <summary>With its centre of mass in the middle pixel, so that the picture stays in its place.</summary>
    public static Volume Centred(Volume kernel) => PsfGrid.Trimmed(MeasuredPsf.Prepare(kernel, PsfCentre.Centroid, _ => { }));

    public static Volume Enlarged(Volume kernel, double scale)
    {
        Volume bordered = PsfGrid.Reframe(kernel, new(kernel.Shape.Height + 2, kernel.Shape.Width + 2));
        int Side(int axis) => (int)Math.Ceiling(kernel.Shape[axis] * scale) | 1;
        return PsfGrid.Normalise(Bilinear.Scaled(bordered, new(Side(1), Side(2)), scale));
    }

    /// <summary>The deviations of the light along its longest and its shortest axis.</summary>
    public static (double Major, double Minor) Spread(Volume kernel)
    {
        double[] centre = MeasuredPsf.Centroid(kernel, 0);
        double down = 0, across = 0, mixed = 0;
        for (int i = 0; i < kernel.Pixels.Length; i++)
        {
            double y = i / kernel.Shape.Width - centre[1], x = i % kernel.Shape.Width - centre[2];
            down += kernel.Pixels[i] * y * y;
            across += kernel.Pixels[i] * x * x;
            mixed += kernel.Pixels[i] * y * x;
        }

        double mean = (down + across) / 2, difference = double.Hypot((down - across) / 2, mixed);
        return (Math.Sqrt(mean + difference), Math.Sqrt(Math.Max(0, mean - difference)));
    }

    /// <summary>The cosine between two kernels whose centres of mass are laid on each other.</summary>
    public static double Likeness(Volume first, Volume second)
    {
        var size = Shape.From(axis => axis == 0 ? 1 : 2 * Math.Max(first.Shape[axis], second.Shape[axis]) + 1);
        Volume Placed(Volume kernel)
        {
            Volume framed = PsfGrid.Reframe(kernel, size);
            double[] centre = MeasuredPsf.Centroid(framed, 0);
            return SubPixel.Shifted(framed, 0, size.Height / 2 - centre[1], size.Width / 2 - centre[2]);
        }

        Volume one = Placed(first), other = Placed(second);
        return one.Pixels.Zip(other.Pixels, (a, b) => (double)a * b).Sum() / (PsfGrid.Sharpness(one) * PsfGrid.Sharpness(other));
    }

    /// <summary>Lists the pixels above a level that are joined to a seed, with those beside them. Returns the light of the first.</summary>
    private static double Grow(Volume kernel, int seed, float least, bool[] isSeen, List<int> patch)
    {
        (_, int height, int width) = kernel.Shape;
        double light = 0;
        patch.Clear();
        isSeen[seed] = true;
        Stack<int> open = new([seed]);
        while (open.TryPop(out int index))
        {
            light += kernel.Pixels[index];
            for (int near = 0; near < 9; near++)
            {
                int y = index / width + near / 3 - 1, x = index % width + near % 3 - 1;
                if ((uint)y >= height || (uint)x >= width)
                {
                    continue;
                }

                patch.Add(y * width + x);
                if (kernel[0, y, x] > least && !isSeen[y * width + x])
                {
                    isSeen[y * width + x] = true;
                    open.Push(y * width + x);
                }
            }
        }

        return light;
    }

    private static (int First, int Last) Extent(Volume kernel, int axis)
    {
        const double LeftOut = 0.005;
        double[] profile = new double[kernel.Shape[axis]];
        for (int i = 0; i < kernel.Pixels.Length; i++)
        {
            profile[axis == 1 ? i / kernel.Shape.Width : i % kernel.Shape.Width] += kernel.Pixels[i];
        }

        int first = 0, last = profile.Length - 1;
        for (double sum = profile[first]; sum < LeftOut; sum += profile[first])
        {
            first++;
        }

        for (double sum = profile[last]; sum < LeftOut; sum += profile[last])
        {
            last--;
        }

        return (first, last);
    }
}
