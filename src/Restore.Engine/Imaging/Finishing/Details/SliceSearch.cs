using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>What one thread needs to search a slice and to work out its correction.</summary>
internal sealed class SliceSearch
{
    private readonly RatioPlane upright, turned;
    private readonly Contest contest;
    private readonly float[] spineSums;
    private readonly List<Detection> found = [];
    private readonly CancellationToken cancellation;

    public SliceSearch(Shape frame, Workspace workspace, CancellationToken cancellation)
    {
        float[] Allocate(int length) => workspace.Backend.HostArray(length, workspace);
        this.cancellation = cancellation;
        upright = new(frame.Height, frame.Width, Allocate);
        turned = new(frame.Width, frame.Height, Allocate);
        contest = new(frame.Height, frame.Width, Allocate);
        spineSums = new float[Math.Max(upright.Pitch, turned.Pitch) + Templates.LongestLine];
        Ratios = Allocate(frame.Height * frame.Width);
        OtherRatios = Allocate(Ratios.Length);
        Scratch = Allocate(Ratios.Length);
    }

    /// <summary>The slice's own data over its estimate, less 1.</summary>
    public float[] Ratios { get; }

    /// <summary>For a pass that searches something else.</summary>
    public float[] OtherRatios { get; }

    public float[] Scratch { get; }

    public void Correct(DetailPass pass, Slices slices, int z)
    {
        slices.ReadRatio(z, Ratios);
        pass.Search(this, slices, z);
        contest.Decide(Scratch);
        slices.WriteCorrection(z, Scratch);
    }

    /// <param name="ratios">What is searched.</param>
    /// <param name="detectors">What is sought.</param>
    /// <param name="review">May change a detection, given the number of its pixels and the mean of their own ratios.</param>
    [MethodImpl(Compilation.Hot)]
    public void Find(float[] ratios, Detector[] detectors, Func<Detection, int, float, Detection>? review = null)
    {
        upright.Load(ratios);
        if (Array.Exists(detectors, detector => detector.IsTurned))
        {
            turned.LoadTurned(ratios);
        }

        foreach (Detector detector in detectors)
        {
            cancellation.ThrowIfCancellationRequested();
            detector.Search(detector.IsTurned ? turned : upright, spineSums, found);
            foreach (Detection detection in found)
            {
                if (!contest.IsBeaten(detection))
                {
                    contest.Enter(review is null ? detection : Reviewed(detection, review));
                }
            }

            found.Clear();
        }
    }

    [MethodImpl(Compilation.Hot)]
    private Detection Reviewed(in Detection detection, Func<Detection, int, float, Detection> review)
    {
        ReadOnlySpan<int> pixels = contest.PixelsOf(detection);
        float sum = 0;
        foreach (int pixel in pixels)
        {
            sum += Ratios[pixel];
        }

        return review(detection, pixels.Length, Math.Max(1 + sum / Math.Max(pixels.Length, 1), Detector.LeastRatio));
    }
}
