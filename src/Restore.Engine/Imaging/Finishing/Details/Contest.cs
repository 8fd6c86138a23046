using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>
/// Decides between the detections in a slice. Every segment through a ship or across a road stands out too,
/// so a detection counts only if none that shares a pixel with it has much more evidence.
/// </summary>
internal sealed class Contest(int height, int width, Func<int, float[]> allocate)
{
    // A detection counts in full if it trails by no more than a third of what is allowed.
    private const float Steepness = 1.5f;

    private readonly List<Detection> entered = [];
    private readonly float[] strongest = allocate(height * width), weights = allocate(height * width), beliefs = allocate(height * width);
    private readonly int[] pixels = new int[Templates.LongestLine * Templates.WidestShape];

    /// <summary>Most detections are beaten already at their middle, and need not be entered.</summary>
    [MethodImpl(Compilation.Inline)]
    public bool IsBeaten(in Detection detection)
    {
        int[] spine = detection.Template.Spine;
        int middle = IndexOf(detection, detection.Row + spine.Length / 2, detection.Column + spine[spine.Length / 2] + detection.Width / 2);
        return middle >= 0 && Standing(detection, strongest[middle]) <= 0;
    }

    [MethodImpl(Compilation.Hot)]
    public void Enter(in Detection detection)
    {
        entered.Add(detection);
        foreach (int pixel in PixelsOf(detection))
        {
            strongest[pixel] = float.MaxNative(strongest[pixel], detection.Evidence);
        }
    }

    /// <summary>Writes what the winners add to the estimate's logarithm, and clears the field.</summary>
    [MethodImpl(Compilation.Hot)]
    public void Decide(float[] correction)
    {
        Array.Clear(correction);
        foreach (Detection detection in entered)
        {
            ReadOnlySpan<int> covered = PixelsOf(detection);
            float rival = detection.Evidence;
            foreach (int pixel in covered)
            {
                rival = float.MaxNative(rival, strongest[pixel]);
            }

            float belief = detection.Belief * Standing(detection, rival);
            foreach (int pixel in belief > 0 ? covered : [])
            {
                correction[pixel] += belief * detection.LogRatio;
                weights[pixel] += belief;
                beliefs[pixel] = float.MaxNative(beliefs[pixel], belief);
            }
        }

        for (int pixel = 0; pixel < correction.Length; pixel++)
        {
            if (weights[pixel] > 0)
            {
                correction[pixel] *= beliefs[pixel] / weights[pixel];
            }
        }

        entered.Clear();
        Array.Clear(strongest);
        Array.Clear(weights);
        Array.Clear(beliefs);
    }

    /// <summary>The indices of a detection's pixels within the slice. The next call overwrites them.</summary>
    [MethodImpl(Compilation.Hot)]
    public ReadOnlySpan<int> PixelsOf(in Detection detection)
    {
        int count = 0;
        int[] spine = detection.Template.Spine;
        for (int row = 0; row < spine.Length; row++)
        {
            for (int column = 0; column < detection.Width; column++)
            {
                pixels[count] = IndexOf(detection, detection.Row + row, detection.Column + spine[row] + column);
                count += pixels[count] >= 0 ? 1 : 0;
            }
        }

        return pixels.AsSpan(0, count);
    }

    [MethodImpl(Compilation.Inline)]
    private static float Standing(in Detection detection, float rival)
    {
        Rules rules = detection.Template.Rules;
        return Math.Min(1, Steepness * (1 - (rival - detection.Evidence) / (rules.Lead + rules.LeadShare * rival)));
    }

    /// <summary>-1 outside the slice.</summary>
    [MethodImpl(Compilation.Inline)]
    private int IndexOf(in Detection detection, int row, int column)
    {
        int y = detection.Template.IsTurned ? column : row;
        int x = detection.Template.IsTurned ? row : column;
        return (uint)y < height && (uint)x < width ? y * width + x : -1;
    }
}
