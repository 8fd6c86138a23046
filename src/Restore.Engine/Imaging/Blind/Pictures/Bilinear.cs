using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Pictures;

internal static class Bilinear
{
    /// <summary>A picture magnified about its middle, in a frame of a size. It goes on like its edge.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume Scaled(Volume picture, Shape size, double scale)
    {
        (int Before, int After, float Share) Source(int index, int axis)
        {
            int last = picture.Shape[axis] - 1;
            double place = Math.Clamp(last / 2.0 + (index - (size[axis] - 1) / 2.0) / scale, 0, last);
            return ((int)place, Math.Min((int)place + 1, last), (float)(place % 1));
        }

        var scaled = new Volume(size);
        var columns = Enumerable.Range(0, size.Width).Select(x => Source(x, 2)).ToArray();
        for (int y = 0; y < size.Height; y++)
        {
            (int top, int bottom, float down) = Source(y, 1);
            Span<float> above = picture.Row(0, top), below = picture.Row(0, bottom), row = scaled.Row(0, y);
            for (int x = 0; x < row.Length; x++)
            {
                (int left, int right, float across) = columns[x];
                row[x] = float.Lerp(float.Lerp(above[left], above[right], across), float.Lerp(below[left], below[right], across), down);
            }
        }

        return scaled;
    }
}
