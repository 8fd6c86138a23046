namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>Moves slices between a device and the threads that search them, which take turns.</summary>
internal sealed class Slices(Shape frame, Tensor ratio, Tensor estimate, Tensor correction)
{
    private readonly Lock turn = new();

    public Shape Frame => frame;

    /// <summary>Data over estimate, less 1. It is 0 where there are no data.</summary>
    public void ReadRatio(int z, float[] values) => Read(ratio, z, values);

    public void ReadLogarithm(int z, float[] values) => Read(estimate, z, values);

    public void WriteCorrection(int z, float[] values)
    {
        lock (turn)
        {
            correction.Write(At(z), values);
        }
    }

    private void Read(Tensor source, int z, float[] values)
    {
        lock (turn)
        {
            source.Read(At(z), values);
        }
    }

    private Region At(int z) => new(z, 0, 0, new(frame.Height, frame.Width));
}
