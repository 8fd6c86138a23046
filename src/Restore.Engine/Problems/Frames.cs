namespace Restore.Engine.Problems;

/// <summary>Moves images between the host and a grid whose origin holds the frame. The margin follows it, and wraps round to precede it.</summary>
internal static class Frames
{
    public static Volume[] Read(Tensor grid, Shape frame) => [.. Enumerable.Range(0, grid.Components).Select(k =>
    {
        var image = new Volume(frame);
        grid[k].Read(Region.All(frame), image.Pixels);
        return image;
    })];

    /// <summary>Writes an image, and fills the margin from its far edge up to the seams, halfway by default, and from its near edge after them.</summary>
    public static void Extend(Volume image, Tensor grid, Shape? seams = null)
    {
        const int BandRows = 64;
        Shape frame = image.Shape;
        Shape shape = grid.Shape;
        Shape seam = seams ?? Shape.From(axis => (frame[axis] + shape[axis] + 1) / 2);
        int bandHeight = Math.Min(shape.Height, BandRows);
        int split = seam.Width;
        var band = new float[bandHeight * shape.Width];
        for (int z = 0; z < shape.Depth; z++)
        {
            for (int top = 0; top < shape.Height; top += bandHeight)
            {
                int rows = Math.Min(bandHeight, shape.Height - top);
                for (int y = 0; y < rows; y++)
                {
                    Span<float> source = image.Row(Nearest(z, frame, seam, 0), Nearest(top + y, frame, seam, 1));
                    Span<float> row = band.AsSpan(y * shape.Width, shape.Width);
                    source.CopyTo(row);
                    row[frame.Width..split].Fill(source[^1]);
                    row[split..].Fill(source[0]);
                }

                grid.Write(new(z, top, 0, new(rows, shape.Width)), band);
            }
        }
    }

    private static int Nearest(int index, Shape frame, Shape seams, int axis) => index < seams[axis] ? Math.Min(index, frame[axis] - 1) : 0;
}
