using System.Buffers.Binary;
using System.Text.Json.Serialization;

namespace Restore.App.Psfs;

/// <summary>What a search found for some channels, in the form that an unfinished run keeps. No other process then searches again.</summary>
/// <param name="Channels">From 0.</param>
/// <param name="Source">The --psf that repeats it.</param>
/// <param name="Description">For the summary.</param>
/// <param name="Warnings">Likewise.</param>
internal sealed record PsfRecord(int[] Channels, string Source, string Description, string[] Warnings)
{
    /// <summary>Null where the source is a formula.</summary>
    public PsfPixels? Pixels { get; init; }

    /// <summary>Whether the blur acts on a photograph's stored values, and not on its light.</summary>
    public bool ActsOnStored { get; init; }

    /// <inheritdoc cref="FoundPsf.Evidence"/>
    [JsonIgnore]
    public double? Evidence { get; init; }
}

/// <summary>A grid of 2-D PSFs, which may be of one.</summary>
/// <param name="Rows">Where they hold.</param>
/// <param name="Columns">Likewise.</param>
/// <param name="Height">Of each.</param>
/// <param name="Width">Likewise.</param>
/// <param name="Taps">All of them in turn, as little-endian float32.</param>
internal sealed record PsfPixels(double[] Rows, double[] Columns, int Height, int Width, byte[] Taps)
{
    public static PsfPixels Of(VaryingPsf grid)
    {
        float[] values = [.. grid.Psfs.SelectMany(psf => psf.Pixels)];
        byte[] taps = new byte[sizeof(float) * values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            BinaryPrimitives.WriteSingleLittleEndian(taps.AsSpan(sizeof(float) * i), values[i]);
        }

        return new([.. grid.Rows], [.. grid.Columns], grid.Psfs[0].Shape.Height, grid.Psfs[0].Shape.Width, taps);
    }

    public VaryingPsf ToGrid()
    {
        var shape = new Shape(Height, Width);
        IEnumerable<float> values = Taps.Chunk(sizeof(float)).Select(bytes => bytes.Length == sizeof(float) ? BinaryPrimitives.ReadSingleLittleEndian(bytes) : float.NaN);
        return new(Rows, Columns, [.. values.Chunk((int)Math.Clamp(shape.Count, 1, int.MaxValue)).Select(taps => new Volume(shape, taps))]);
    }
}
