using MathNet.Numerics.LinearAlgebra;

namespace Restore.Engine.Operators;

/// <summary>Many like PSFs as their mean and a few principal components, which each cost one convolution.</summary>
internal sealed class PsfModes
{
    // No PSF is known this well.
    private const double UsualTolerance = 0.005;

    /// <param name="psfs">Of one shape.</param>
    /// <param name="tolerance">The share of its norm by which a PSF may differ from its sum of modes.</param>
    /// <param name="most">Overrides the tolerance.</param>
    public PsfModes(IReadOnlyList<Volume> psfs, double tolerance = UsualTolerance, int most = int.MaxValue)
    {
        Shape shape = psfs[0].Shape;
        Matrix<double> taps = Matrix<double>.Build.Dense((int)shape.Count, psfs.Count, (tap, node) => psfs[node].Pixels[tap]);
        Vector<double> allowed = tolerance * taps.ColumnNorms(2);
        Vector<double> mean = taps.RowSums() / psfs.Count;
        Matrix<double> rest = taps.MapIndexed((tap, _, value) => value - mean[tap], Zeros.Include);
        Matrix<double> ascending = rest.TransposeThisAndMultiply(rest).Evd(Symmetricity.Symmetric).EigenVectors;

        Volume AsVolume(Vector<double> values) => new(shape, [.. values.Select(value => (float)value)]);
        Mean = AsVolume(mean);
        while (Changes.Count < Math.Min(most, psfs.Count - 1) && (rest.ColumnNorms(2) - allowed).Maximum() > 0)
        {
            Vector<double> weights = ascending.Column(psfs.Count - 1 - Changes.Count);
            Vector<double> kernel = rest * weights;
            rest -= kernel.OuterProduct(weights);
            Changes.Add((AsVolume(kernel), [.. weights]));
        }
    }

    public Volume Mean { get; }

    /// <summary>Kernels that sum to 0, the largest first, each with its weight in every PSF.</summary>
    public List<(Volume Kernel, double[] Weights)> Changes { get; } = [];

    /// <summary>One of the PSFs as the modes give it.</summary>
    public Volume Sum(int node)
    {
        float[] taps = [.. Mean.Pixels];
        foreach ((Volume kernel, double[] weights) in Changes)
        {
            for (int i = 0; i < taps.Length; i++)
            {
                taps[i] += (float)weights[node] * kernel.Pixels[i];
            }
        }

        return new(Mean.Shape, taps);
    }
}
