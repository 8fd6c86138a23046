namespace Restore.Engine.Imaging.Psfs;

/// <summary>Distils a PSF from an image of a bead or a star.</summary>
internal static class Bead
{
    // How far above the noise of one pixel the bead must stand.
    private const double LeastContrast = 5;

    public static Volume Distil(Volume image, Action<string> warn)
    {
        if (!double.IsFinite(PsfGrid.Sum(image)))
        {
            throw new InvalidInputException(
                "The bead's image has pixels with no data, so it gives no PSF. Crop it to a part without them.");
        }

        (double level, double noise) = Background.Of(image);
        var light = new Volume(image.Shape, Array.ConvertAll(image.Pixels, value => (float)(value - level)));
        (int seed, float height) = FindBead(light);
        if (!(height > LeastContrast * noise))
        {
            throw new InvalidInputException(
                "No bead stands out from the background, so the image gives no PSF. Use a brighter bead, several pixels wide.");
        }

        // A mean of nine pixels has a third of their noise, so this keeps what is three sigmas above the background and joined to the bead.
        double faintest = Math.Max(noise, 1e-5 * height);
        Volume bead = Connected(light, seed, index => Mean(light, index) > faintest);
        Volume core = Connected(bead, seed, index => bead.Pixels[index] >= height / 2);
        if (bead.Pixels.Count(value => value >= height / 2) > 1.5 * core.Pixels.Count(value => value > 0))
        {
            warn("a second bright object touches the bead and is part of the PSF. Crop the image to a bead that stands alone.");
        }

        double[] centre = MeasuredPsf.Centroid(core, 0);
        int[] reach = Reach(bead, centre);
        for (int axis = 0; axis < 3; axis++)
        {
            if (image.Shape[axis] > 1 && Math.Min(centre[axis], image.Shape[axis] - 1 - centre[axis]) < reach[axis] / 3.0)
            {
                warn($"the bead lies near the edge along {"zyx"[axis]}, so part of the PSF is missing.");
            }
        }

        Volume psf = bead;
        for (int axis = 2; axis >= 0; axis--)
        {
            psf = PsfResampling.Along(psf, axis, 2 * reach[axis] + 1, centre[axis], step: 1);
        }

        return PsfGrid.Normalise(psf);
    }

    // The pixel whose 3 x 3 median is highest, which a hot pixel or a cosmic ray cannot be.
    private static (int Index, float Height) FindBead(Volume light)
    {
        Span<float> around = stackalloc float[9];
        (int Index, float Height) best = (0, 0);
        for (int index = 0; index < light.Pixels.Length; index++)
        {
            if (light.Pixels[index] > best.Height)
            {
                Gather(light, index, around);
                around.Sort();
                float height = Math.Min(around[4], light.Pixels[index]);
                best = height > best.Height ? (index, height) : best;
            }
        }

        return best;
    }

    private static float Mean(Volume light, int index)
    {
        Span<float> around = stackalloc float[9];
        Gather(light, index, around);
        float sum = 0;
        foreach (float value in around)
        {
            sum += value;
        }

        return sum / 9;
    }

    // The 3 x 3 pixels around one in its slice, with background past the frame.
    private static void Gather(Volume light, int index, Span<float> around)
    {
        (_, int height, int width) = light.Shape;
        for (int i = 0; i < 9; i++)
        {
            int dy = i / 3 - 1;
            int dx = i % 3 - 1;
            bool isInside = (uint)(index / width % height + dy) < height && (uint)(index % width + dx) < width;
            around[i] = isInside ? light.Pixels[index + dy * width + dx] : 0;
        }
    }

    // The positive values of the pixels that pass a test and are joined to the seed through others that do.
    private static Volume Connected(Volume light, int seed, Func<int, bool> belongs)
    {
        Shape shape = light.Shape;
        int[] strides = [shape.Height * shape.Width, shape.Width, 1];
        var kept = new Volume(shape);
        bool[] seen = new bool[light.Pixels.Length];
        Stack<int> open = new([seed]);
        while (open.TryPop(out int index))
        {
            kept.Pixels[index] = Math.Max(light.Pixels[index], 0);
            for (int side = 0; side < 6; side++)
            {
                int axis = side / 2;
                int step = side % 2 * 2 - 1;
                int next = index + step * strides[axis];
                if ((uint)(index / strides[axis] % shape[axis] + step) < shape[axis] && !seen[next])
                {
                    seen[next] = true;
                    if (belongs(next))
                    {
                        open.Push(next);
                    }
                }
            }
        }

        return kept;
    }

    // How far from the centre there is light, on each axis.
    private static int[] Reach(Volume bead, double[] centre)
    {
        int[] reach = new int[3];
        for (int index = 0; index < bead.Pixels.Length; index++)
        {
            int rest = index;
            for (int axis = 2; axis >= 0 && bead.Pixels[index] > 0; axis--)
            {
                double distance = Math.Abs(rest % bead.Shape[axis] - centre[axis]);
                reach[axis] = Math.Max(reach[axis], (int)Math.Ceiling(distance - 1e-6));
                rest /= bead.Shape[axis];
            }
        }

        return reach;
    }
}
