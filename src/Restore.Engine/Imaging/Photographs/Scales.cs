using System.Numerics;
using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>A picture at coarser scales, on the host. Past its edges it goes on like them.</summary>
internal static class Scales
{
    /// <summary>Multiplies in place.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume Times(Volume image, float factor)
    {
        foreach (ref float pixel in image.Pixels.AsSpan())
        {
            pixel *= factor;
        }

        return image;
    }

    /// <summary>The means of 2 x 2 pixels.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume Halved(Volume image)
    {
        (_, int height, int width) = image.Shape;
        var halved = new Volume(new((height + 1) / 2, (width + 1) / 2));
        for (int y = 0; y < height; y += 2)
        {
            Span<float> upper = image.Row(0, y), lower = image.Row(0, Math.Min(y + 1, height - 1)), means = halved.Row(0, y / 2);
            for (int x = 0; x < width; x += 2)
            {
                int right = Math.Min(x + 1, width - 1);
                means[x / 2] = (upper[x] + upper[right] + (lower[x] + lower[right])) / 4;
            }
        }

        return halved;
    }

    /// <summary>Gives a picture the low frequencies of a halved one, which is used up.</summary>
    [MethodImpl(Compilation.Hot)]
    public static void TakeCoarseFrom(Volume coarse, Volume image)
    {
        const float Near = 0.75f, Far = 0.25f;
        float[] own = Halved(image).Pixels;
        for (int i = 0; i < own.Length; i++)
        {
            coarse.Pixels[i] -= own[i];
        }

        Smooth(coarse, passes: 1);
        float[] line = new float[coarse.Shape.Width];
        for (int y = 0; y < image.Shape.Height; y++)
        {
            Span<float> near = coarse.Row(0, y / 2), far = coarse.Row(0, Beside(y, coarse.Shape.Height)), row = image.Row(0, y);
            for (int x = 0; x < line.Length; x++)
            {
                line[x] = Near * near[x] + Far * far[x];
            }

            for (int x = 0; x < row.Length; x++)
            {
                row[x] += Near * line[x / 2] + Far * line[Beside(x, line.Length)];
            }
        }
    }

    /// <summary>Convolves in place with 1, 2, 1 on both axes. Each pass adds a half to the variance.</summary>
    [MethodImpl(Compilation.Hot)]
    public static void Smooth(Volume image, int passes)
    {
        (_, int height, int width) = image.Shape;
        float[] above = new float[width], line = new float[width + 2];
        for (int pass = 0; pass < passes; pass++)
        {
            image.Row(0, 0).CopyTo(above);
            for (int y = 0; y < height; y++)
            {
                Span<float> row = image.Row(0, y);
                Mix(above, row, image.Row(0, Math.Min(y + 1, height - 1)), line.AsSpan(1, width));
                row.CopyTo(above);
                line[0] = line[1];
                line[^1] = line[^2];
                Mix(line, line.AsSpan(1), line.AsSpan(2), row);
            }
        }
    }

    /// <summary>The halved pixel that is second nearest to a whole one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Beside(int index, int halvedLength) => Math.Min(Math.Max(index / 2 + 2 * (index & 1) - 1, 0), halvedLength - 1);

    [MethodImpl(Compilation.Hot)]
    private static void Mix(ReadOnlySpan<float> before, ReadOnlySpan<float> middle, ReadOnlySpan<float> after, Span<float> mixed)
    {
        int x = 0;
        for (; x + Vector<float>.Count <= mixed.Length; x += Vector<float>.Count)
        {
            ((Vector.Create(before[x..]) + Vector.Create(after[x..]) + Vector.Create(middle[x..]) * 2) * 0.25f).CopyTo(mixed[x..]);
        }

        for (; x < mixed.Length; x++)
        {
            mixed[x] = (before[x] + after[x] + middle[x] * 2) * 0.25f;
        }
    }
}
