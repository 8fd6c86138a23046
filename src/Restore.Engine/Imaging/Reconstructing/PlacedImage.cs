using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Tuning;
using Restore.Kernels.Lanes;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>An image in the solver's units, on the host. One array and a few sets of pixels say all that a device needs to know.</summary>
internal sealed class PlacedImage
{
    /// <param name="image">The pixels.</param>
    /// <param name="placer">Turns them into data.</param>
    /// <param name="holdout">Hides some, in a trial.</param>
    /// <param name="flat">What the data is then divided by.</param>
    public PlacedImage(Volume image, RowPlacer placer, Holdout? holdout, Volume? flat = null)
    {
        Shape shape = image.Shape;
        Filled = new(shape);
        TrialData = holdout is null ? null : new(shape);
        Unfitted = new(shape);
        Saturated = new(shape);
        Hidden = new(shape);
        Mean = PlaceRows(image, placer, holdout, flat);
        if (!Unfitted.IsEmpty)
        {
            Gaps.Fill(Filled, (float)Mean);
        }
    }

    /// <summary>The fitted data, with the other pixels filled from their neighbours.</summary>
    public Volume Filled { get; }

    /// <summary>The data with the pixels that a trial leaves out. Null unless it is one.</summary>
    public Volume? TrialData { get; }

    /// <summary>The pixels that are missing, or that a trial leaves out.</summary>
    public PixelSet Unfitted { get; }

    public PixelSet Saturated { get; }

    /// <summary>The pixels that a trial is scored on.</summary>
    public PixelSet Hidden { get; }

    /// <summary>The mean of the fitted data.</summary>
    public double Mean { get; }

    [MethodImpl(Compilation.Hot)]
    private static void Divide(Span<float> data, ReadOnlySpan<float> flat)
    {
        for (int x = 0; x < flat.Length; x++)
        {
            data[x] /= flat[x];
        }
    }

    private double PlaceRows(Volume image, RowPlacer placer, Holdout? holdout, Volume? flat)
    {
        (int depth, int height, int width) = image.Shape;
        float[] NewRow() => new float[RowPlacer.Padded(width)];
        float[] pixels = NewRow(), data = NewRow(), mask = NewRow(), hidden = NewRow(), kept = NewRow();
        Array.Fill(pixels, float.NaN);
        double sum = 0;
        long count = 0;
        for (int row = 0; row < depth * height; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            image.Row(z, y).CopyTo(pixels);
            placer.Place(pixels, data, mask);
            if (flat is not null)
            {
                Divide(data, flat.Row(z, y));
            }

            if (holdout is not null)
            {
                holdout.Hide(row, y, mask.AsSpan(0, width), hidden);
                data.AsSpan(0, width).CopyTo(TrialData!.Row(z, y));
            }

            (double rowSum, int rowCount) = RowPlacer.Keep(data, mask, kept);
            kept.AsSpan(0, width).CopyTo(Filled.Row(z, y));
            sum += rowSum;
            count += rowCount;
            MarkExceptions(row * width, mask.AsSpan(0, width), hidden);
        }

        return count > 0 ? sum / count : 1;
    }

    [MethodImpl(Compilation.Hot)]
    private void MarkExceptions(int firstPixel, ReadOnlySpan<float> mask, ReadOnlySpan<float> hidden)
    {
        // Only a search for whole numbers is vectorised.
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(mask);
        int fitted = BitConverter.SingleToInt32Bits(1);
        for (int x = bits.IndexOfAnyExcept(fitted); x >= 0 && x < mask.Length; x++)
        {
            if (bits[x] == fitted)
            {
                continue;
            }

            (mask[x] < 0 ? Saturated : Unfitted).Add(firstPixel + x);
            if (hidden[x] > 0)
            {
                Hidden.Add(firstPixel + x);
            }
        }
    }
}
