using Restore.Formats.Samples;

namespace Restore.Formats.Zarr;

/// <summary>Reads regions of an array from the chunks that they touch.</summary>
internal sealed class ChunkedArray(ArrayLayout layout, StoredAxes axes, ChunkSource chunks)
{
    private readonly StoredAxes chunkAxes = axes with { Lengths = layout.Chunk.Lengths };
    private readonly long[] strides = layout.Chunk.Strides();

    private Shape Chunk => new(chunkAxes.Length('Z'), chunkAxes.Length('Y'), chunkAxes.Length('X'));

    /// <summary>Pieces of whole chunks, or else all the pieces of one chunk in turn, so that none is decoded twice.</summary>
    public IEnumerable<Region> Split(Region region, int pixels)
    {
        int[] sides = [Chunk.Depth, Chunk.Height, Chunk.Width];
        for (int axis = 2; axis >= 0; axis--)
        {
            long count = Enumerable.Range(0, 3).Aggregate(1L, (product, each) => product * Math.Min(sides[each], region.Size[each]));
            long enough = (region.End(axis) - 1) / sides[axis] + 1;
            sides[axis] *= (int)Math.Clamp(pixels / count, 1, enough);
        }

        return Chunks.OfGrid(region, new Shape(sides[0], sides[1], sides[2])).SelectMany(block => Chunks.Of(block, pixels: pixels));
    }

    public void Read(int time, int channel, Region region, Span<byte> destination)
    {
        foreach (Region part in Chunks.OfGrid(region, Chunk))
        {
            long[] origin = new long[strides.Length];
            long first = 0;
            for (int axis = 0; axis < origin.Length; axis++)
            {
                int index = axes.Names[axis] switch { 'T' => time, 'C' => channel, 'Z' => part.Z, 'Y' => part.Y, 'X' => part.X, _ => 0 };
                long within = index % layout.Chunk.Lengths[axis];
                origin[axis] = index - within;
                first += within * strides[axis];
            }

            Span<byte> target = destination[(Chunks.Offset(part, region) * layout.Type.Size)..];
            if (chunks.At(origin) is { } chunk)
            {
                Copy(chunk.AsSpan((int)first * layout.Type.Size), [Stride('Z'), Stride('Y'), Stride('X')], part.Size, target, region.Size);
            }
            else
            {
                Copy(layout.Fill, [0, 0, 0], part.Size, target, region.Size);
            }
        }
    }

    private int Stride(char name) => axes.Names.IndexOf(name) is >= 0 and var axis ? (int)strides[axis] : 0;

    private void Copy(ReadOnlySpan<byte> source, ReadOnlySpan<int> steps, Shape part, Span<byte> target, Shape whole)
    {
        int size = layout.Type.Size;
        for (int z = 0; z < part.Depth; z++)
        {
            for (int y = 0; y < part.Height; y++)
            {
                int from = z * steps[0] + y * steps[1], to = (z * whole.Height + y) * whole.Width;
                SampleBytes.Copy(source[(from * size)..], steps[2], target[(to * size)..], 1, part.Width, size);
            }
        }
    }
}
