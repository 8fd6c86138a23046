namespace Restore.Engine.Imaging.Camera.Borders;

/// <summary>
/// The constant that fills the part of a frame which the camera never saw. A pixel is padding if it lies in a long
/// run of that value, or in a corner of it. No more than a tile's halo is needed to tell.
/// </summary>
internal sealed record Padding(float Value)
{
    private const int LongRun = 12;

    // What is known of a pixel that has the value.
    private const byte RowReachesEdge = 1, ColumnReachesEdge = 2, IsPadding = RowReachesEdge | ColumnReachesEdge;

    /// <summary>The image with the padding as NaN, and the pixels beside it too: resampling has mixed those with it.</summary>
    public Volume LeftOutOf(Volume image)
    {
        if (!image.Pixels.AsSpan().Contains(Value))
        {
            return image;
        }

        (int depth, int height, int width) = image.Shape;
        var result = new Volume(image.Shape, [.. image.Pixels]);
        for (int z = 0; z < depth; z++)
        {
            byte[] marks = Marks(image, z);
            for (int i = 0; i < marks.Length; i++)
            {
                if (marks[i] == IsPadding)
                {
                    (int y, int x) = Math.DivRem(i, width);
                    result.Row(z, y)[Math.Max(x - 1, 0)..Math.Min(x + 2, width)].Fill(float.NaN);
                    result[z, Math.Max(y - 1, 0), x] = float.NaN;
                    result[z, Math.Min(y + 1, height - 1), x] = float.NaN;
                }
            }
        }

        return result;
    }

    /// <summary>
    /// Gives a result the padding of its input. The offset comes off it as off every pixel, but zeros stay zeros.
    /// </summary>
    public void PutBack(Volume observed, Volume result, RestoreOptions options)
    {
        float kept = Math.Max(Value - (float)(options.Offset + options.Background), Math.Min(Value, 0));
        for (int z = 0; z < observed.Shape.Depth; z++)
        {
            byte[] marks = Marks(observed, z);
            Span<float> slice = result.Pixels.AsSpan(z * marks.Length, marks.Length);
            for (int i = 0; i < marks.Length; i++)
            {
                slice[i] = marks[i] == IsPadding ? kept : slice[i];
            }
        }
    }

    private byte[] Marks(Volume image, int z)
    {
        (_, int height, int width) = image.Shape;
        byte[] marks = new byte[height * width];
        ReadOnlySpan<float> slice = image.Pixels.AsSpan(z * marks.Length, marks.Length);
        for (int y = 0; y < height; y++)
        {
            MarkLine(slice[(y * width)..], marks.AsSpan(y * width), width, stride: 1, RowReachesEdge);
        }

        for (int x = 0; x < width; x++)
        {
            MarkLine(slice[x..], marks.AsSpan(x), height, stride: width, ColumnReachesEdge);
        }

        return marks;
    }

    private void MarkLine(ReadOnlySpan<float> pixels, Span<byte> marks, int length, int stride, byte atEdge)
    {
        for (int start = 0; start < length; start++)
        {
            int end = start;
            while (end < length && pixels[end * stride] == Value)
            {
                end++;
            }

            bool isLong = end - start >= LongRun;
            if (isLong || start == 0 || end == length)
            {
                for (int i = start; i < end; i++)
                {
                    marks[i * stride] |= isLong ? IsPadding : atEdge;
                }
            }

            start = end;
        }
    }
}
