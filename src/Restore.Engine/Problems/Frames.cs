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
        Shape frame = image.Shape;
        grid.Write(Region.All(frame), image.Pixels);
        grid.Extend(grid, new(frame, seams ?? Shape.From(axis => (frame[axis] + grid.Shape[axis] + 1) / 2)));
    }
}
