namespace Restore.Engine.Imaging.Psfs;

/// <summary>
/// The blur between the pixels of one colour in a mosaic, which lie two apart. A point may fall between them, and sharpening
/// it fully would ring and change its colour. So a blur of one pixel's deviation is taken out of the PSF, and stays in the result.
/// </summary>
internal static class MosaicPsf
{
    private const int Iterations = 60;

    private static readonly double[] Kept = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];

    // A cubic that keeps the centroid and the width of what it decimates.
    private static readonly double[] HalfBand = [-1, 0, 9, 16, 9, 0, -1];

    public static Volume Of(Volume psf)
    {
        if (psf.Shape is { Height: 1, Width: 1 })
        {
            return psf;
        }

        // The border lets the kept blur spread without loss.
        Shape room = Shape.From(axis => axis == 0 ? psf.Shape.Depth : (psf.Shape[axis] | 1) + Kept.Length - 1);
        Volume smooth = Filtered(Narrowed(PsfGrid.Reframe(psf, room)), HalfBand);
        int Length(int axis) => 2 * ((psf.Shape[axis] / 2 + 1) / 2) + 1;
        var half = new Volume(new(room.Depth, Length(1), Length(2)));
        int Place(int axis, int index) => room[axis] / 2 + 2 * (index - half.Shape[axis] / 2);
        for (int i = 0; i < half.Pixels.Length; i++)
        {
            (int row, int x) = Math.DivRem(i, half.Shape.Width);
            (int z, int y) = Math.DivRem(row, half.Shape.Height);
            half.Pixels[i] = Math.Max(smooth[z, Place(1, y), Place(2, x)], 0);
        }

        return PsfGrid.Normalise(half);
    }

    private static Volume Narrowed(Volume psf) => PsfNarrowing.Without(psf, sharp => Filtered(sharp, Kept), Iterations);

    private static Volume Filtered(Volume image, double[] taps) => Along(Along(image, taps, axis: 1), taps, axis: 2);

    private static Volume Along(Volume image, double[] taps, int axis)
    {
        var result = new Volume(image.Shape);
        int stride = PsfGrid.Stride(image.Shape, axis), length = image.Shape[axis], reach = taps.Length / 2;
        for (int i = 0; i < result.Pixels.Length; i++)
        {
            int place = i / stride % length;
            double sum = 0;
            for (int shift = Math.Max(-reach, -place); shift <= Math.Min(reach, length - 1 - place); shift++)
            {
                sum += taps[shift + reach] * image.Pixels[i + shift * stride];
            }

            result.Pixels[i] = (float)sum;
        }

        return result;
    }
}
