namespace Restore.Engine;

/// <summary>Moves images between the host and a grid whose origin holds the frame. The margin follows it, and wraps round to precede it.</summary>
internal static class Frames
{
    public static Volume[] Read(Tensor grid, Shape frame) => [.. Enumerable.Range(0, grid.Components).Select(k =>
    {
        var image = new Volume(frame);
        grid[k].Read(Region.All(frame), image.Pixels);
        return image;
    })];

    /// <summary>Writes an image, and fills the margin from the nearest edge.</summary>
    public static void Extend(Volume image, Tensor grid)
    {
        Shape frame = image.Shape, shape = grid.Shape;
        int bandHeight = Math.Min(shape.Height, 64), split = Seam(frame, shape, 2);
        var band = new float[bandHeight * shape.Width];
        for (int z = 0; z < shape.Depth; z++)
        {
            for (int top = 0; top < shape.Height; top += bandHeight)
            {
                int rows = Math.Min(bandHeight, shape.Height - top);
                for (int y = 0; y < rows; y++)
                {
                    Span<float> source = image.Row(Nearest(z, frame, shape, 0), Nearest(top + y, frame, shape, 1)), row = band.AsSpan(y * shape.Width, shape.Width);
                    source.CopyTo(row);
                    row[frame.Width..split].Fill(source[^1]);
                    row[split..].Fill(source[0]);
                }

                grid.Write(new(z, top, 0, new(rows, shape.Width)), band);
            }
        }
    }

    /// <summary>The index in the middle of the margin, where what follows the frame meets what precedes it.</summary>
    public static int Seam(Shape frame, Shape grid, int axis) => (frame[axis] + grid[axis] + 1) / 2;

    private static int Nearest(int index, Shape frame, Shape grid, int axis) => index < Seam(frame, grid, axis) ? Math.Min(index, frame[axis] - 1) : 0;
}
