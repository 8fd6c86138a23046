namespace Restore.Engine.Imaging.Tuning;

/// <summary>
/// Which pixels a trial fits and which it hides, to be scored on how well it predicts them. Where
/// neighbours share their noise, it would predict the noise too, so only a lattice of pixels is used.
/// </summary>
internal sealed class Holdout(Noise noise)
{
    private const uint HiddenOneIn = 10;
    private const double StrongCorrelation = 0.6;

    private readonly int strideY = Stride(noise.CorrelationY), strideX = Stride(noise.CorrelationX);

    /// <summary>
    /// What a weight found in trials is multiplied by for the whole image, whose likelihood counts
    /// each independent sample of the noise once for every pixel that shares it.
    /// </summary>
    public double WeightFactor => noise.CorrelationArea;

    /// <summary>Takes the hidden pixels, and those off the lattice, out of one row's mask, and marks the hidden ones.</summary>
    public void Hide(int row, int y, Span<float> mask, Span<float> hidden)
    {
        for (int x = 0; x < mask.Length; x++)
        {
            bool isOnLattice = strideY * strideX == 1 || (y % strideY == 0 && x % strideX == 0);
            bool hides = isOnLattice && mask[x] > 0 && Hides(row * mask.Length + x);
            hidden[x] = hides ? 1 : 0;
            mask[x] = isOnLattice && !hides ? mask[x] : 0;
        }
    }

    /// <summary>A fixed pseudo-random choice, so that the same input gives the same output.</summary>
    private static bool Hides(int index)
    {
        uint hash = (uint)index * 0x9E3779B1;
        hash = (hash ^ (hash >> 15)) * 0x85EBCA77;
        return (hash ^ (hash >> 13)) * 0xC2B2AE3D < uint.MaxValue / HiddenOneIn;
    }

    private static int Stride(double correlation) => correlation switch
    {
        0 => 1,
        < StrongCorrelation => 2,
        _ => 3,
    };
}
