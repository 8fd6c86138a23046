using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Speckle;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>Turns the pixels of a row into the solver's data and mask.</summary>
internal sealed class RowPlacer(RestoreOptions options, Placement placement, double scale)
{
    /// <summary>The datum of a pixel that has none. It lies in the domain of every likelihood.</summary>
    public const float MissingDatum = 1;

    private readonly float offset = (float)options.Offset, ceiling = (float)(options.Saturation ?? double.PositiveInfinity);
    private readonly float raise = (float)placement.Raise, least = (float)placement.LeastDatum, shrink = (float)(1 / scale);

    /// <summary>The length of the spans for a row: whole vectors. The pixels past the row's end must be NaN.</summary>
    public static int Padded(int width) => (width + Vector128<float>.Count - 1) / Vector128<float>.Count * Vector128<float>.Count;

    /// <summary>Writes the data where the mask is set and NaN elsewhere, and returns the sum and the number of the former.</summary>
    [MethodImpl(Compilation.Hot)]
    public static (double Sum, int Count) Keep(ReadOnlySpan<float> data, ReadOnlySpan<float> mask, Span<float> kept)
    {
        Vector128<float> sum = default;
        Vector128<int> count = default;
        for (int x = 0; x < data.Length; x += Vector128<float>.Count)
        {
            Vector128<float> datum = Vector128.Create(data[x..]), isFitted = ~Vector128.Equals(Vector128.Create(mask[x..]), default);
            Vector128.ConditionalSelect(isFitted, datum, Vector128.Create(float.NaN)).CopyTo(kept[x..]);
            sum += datum & isFitted;
            count -= isFitted.AsInt32();
        }

        return (Vector128.Sum(sum), Vector128.Sum(count));
    }

    [MethodImpl(Compilation.Hot)]
    public void Place(ReadOnlySpan<float> pixels, Span<float> data, Span<float> mask)
    {
        Vector128<float> one = Vector128<float>.One;
        for (int x = 0; x < pixels.Length; x += Vector128<float>.Count)
        {
            var pixel = Vector128.Create(pixels[x..]);
            Vector128<float> isUsable = Vector128.IsFinite(pixel), isBelowCeiling = Vector128.LessThan(pixel, Vector128.Create(ceiling));
            Vector128<float> signal = Vector128.ConditionalSelect(isBelowCeiling, pixel, Vector128.Create(ceiling)) - Vector128.Create(offset);
            signal = options.Amplitude ? signal * Vector128.Abs(signal) : signal;
            signal = options.Decibels ? DecibelScale.ToIntensity(signal) : signal;
            Vector128<float> datum = Vector128.MaxNative(signal + Vector128.Create(raise), Vector128.Create(least)) * shrink;
            Vector128.ConditionalSelect(isUsable, datum, Vector128.Create(MissingDatum)).CopyTo(data[x..]);
            (Vector128.ConditionalSelect(isBelowCeiling, one, -one) & isUsable).CopyTo(mask[x..]);
        }
    }
}
