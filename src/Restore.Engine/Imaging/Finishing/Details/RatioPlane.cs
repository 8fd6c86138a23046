using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>A slice of data over estimate, less 1, inside a margin of zeros that no template reaches past.</summary>
internal sealed class RatioPlane
{
    /// <summary>Templates start up to this far before the first row and column.</summary>
    public const int Overhang = 16;

    // A template drifts by up to its length. Past a row's end it finds the margin before the next, and past the last row
    // some room for vectors.
    private const int Before = Overhang + Templates.LongestLine, After = 4 * Templates.LongestLine;

    public RatioPlane(int height, int width, Func<int, float[]> allocate)
    {
        Height = height;
        Width = width;
        Pitch = Before + width;
        Values = allocate((Overhang + height + Templates.LongestLine / 2) * Pitch + After);
    }

    public int Height { get; }

    public int Width { get; }

    public int Pitch { get; }

    public float[] Values { get; }

    public int IndexOf(int y, int x) => (Overhang + y) * Pitch + Before + x;

    public void Load(float[] slice)
    {
        for (int y = 0; y < Height; y++)
        {
            slice.AsSpan(y * Width, Width).CopyTo(Values.AsSpan(IndexOf(y, 0)));
        }
    }

    /// <summary>Takes the columns of a slice as its rows.</summary>
    [MethodImpl(Compilation.Hot)]
    public void LoadTurned(float[] slice)
    {
        for (int y = 0; y < Height; y++)
        {
            Span<float> row = Values.AsSpan(IndexOf(y, 0), Width);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = slice[x * Height + y];
            }
        }
    }
}
