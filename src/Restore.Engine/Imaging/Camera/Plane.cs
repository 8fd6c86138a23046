namespace Restore.Engine.Imaging.Camera;

/// <summary>One exposure of the sensor: a slice of a frame.</summary>
internal sealed record Plane(Scene Scene, int Frame, int Z)
{
    public int Height => Scene.Shape.Height;

    public int Width => Scene.Shape.Width;

    /// <summary>Up to so many, evenly spread from the first to the last.</summary>
    public static Plane[] SpreadOver(Scene scene, int most)
    {
        int depth = scene.Shape.Depth;
        long total = (long)scene.Frames * depth;
        var planes = new Plane[Math.Min(total, most)];
        for (int i = 0; i < planes.Length; i++)
        {
            long index = (total - 1) * i / Math.Max(1, planes.Length - 1);
            planes[i] = new(scene, (int)(index / depth), (int)(index % depth));
        }

        return planes;
    }

    /// <summary>The pixels may be the scene's own, and must not be changed.</summary>
    public Volume Read(int y, int x, int height, int width) => Scene.Read(Frame, new(Z, y, x, new(height, width))).Pixels;
}
