using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Restore.Engine;

/// <summary>Finds the patches near a reference that look most like it.</summary>
internal static class PatchMatcher
{
    /// <summary>How far the search goes, in pixels.</summary>
    public const int Radius = 8;

    /// <summary>Fills <paramref name="corners"/> with the indices of the best patches, the reference first, and <paramref name="distances"/> with their squared distances.</summary>
    [MethodImpl(Compilation.Hot)]
    public static void Match(Volume image, int top, int left, Span<int> corners, Span<float> distances)
    {
        (_, int height, int width) = image.Shape;
        float[] pixels = image.Pixels;
        int reference = top * width + left;
        Vector256<float> r0 = Vector256.Create(pixels, reference), r1 = Vector256.Create(pixels, reference + width);
        Vector256<float> r2 = Vector256.Create(pixels, reference + 2 * width), r3 = Vector256.Create(pixels, reference + 3 * width);
        Vector256<float> r4 = Vector256.Create(pixels, reference + 4 * width), r5 = Vector256.Create(pixels, reference + 5 * width);
        Vector256<float> r6 = Vector256.Create(pixels, reference + 6 * width), r7 = Vector256.Create(pixels, reference + 7 * width);
        corners.Fill(reference);
        distances.Fill(float.MaxValue);
        distances[0] = 0;
        float worst = float.MaxValue;
        nuint step = (nuint)width;
        int firstX = Math.Max(0, left - Radius), lastX = Math.Min(width - Patch.Side, left + Radius);
        for (int ring = 0; ring <= 2 * Radius; ring++)
        {
            // Nearby rows first: they match best, so fewer later candidates have to be sorted in.
            int y = top + (ring % 2 == 0 ? ring / 2 : -(ring + 1) / 2);
            for (int x = firstX; x <= lastX && y >= 0 && y <= height - Patch.Side; x++)
            {
                ref float at = ref pixels[y * width + x];
                Vector256<float> even = Square(ref at, 0, r0, Square(ref at, 2 * step, r2, Square(ref at, 4 * step, r4, Square(ref at, 6 * step, r6, default))));
                Vector256<float> odd = Square(ref at, step, r1, Square(ref at, 3 * step, r3, Square(ref at, 5 * step, r5, Square(ref at, 7 * step, r7, default))));
                even += odd;
                float distance = Vector128.Sum(even.GetLower() + even.GetUpper());
                if (distance < worst && y * width + x != reference)
                {
                    int place = corners.Length - 1;
                    for (; distances[place - 1] > distance; place--)
                    {
                        (distances[place], corners[place]) = (distances[place - 1], corners[place - 1]);
                    }

                    (distances[place], corners[place]) = (distance, y * width + x);
                    worst = distances[^1];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Square(ref float corner, nuint offset, Vector256<float> reference, Vector256<float> sum)
    {
        Vector256<float> difference = Vector256.LoadUnsafe(ref corner, offset) - reference;
        return Vector256.MultiplyAddEstimate(difference, difference, sum);
    }
}
