using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind;

/// <summary>A weighted least-squares fit of a few unknowns, gathered one observation at a time.</summary>
internal sealed class NormalEquations(int unknowns)
{
    // Keeps an unknown that nothing bears on at 0.
    private const double Ridge = 1e-9, Tiny = 1e-200;

    private readonly double[] products = new double[unknowns * unknowns], right = new double[unknowns];

    [MethodImpl(Compilation.Hot)]
    public void Add(ReadOnlySpan<double> terms, double value, double weight)
    {
        for (int i = 0; i < unknowns; i++)
        {
            double weighted = weight * terms[i];
            right[i] += weighted * value;
            for (int j = 0; j < unknowns; j++)
            {
                products[i * unknowns + j] += weighted * terms[j];
            }
        }
    }

    public Vector<double> Solve() => Matrix().LU().Solve(Vector<double>.Build.Dense(right));

    /// <summary>The covariance of the unknowns, if the weights are inverse variances.</summary>
    public Matrix<double> Covariance() => Matrix().Inverse();

    private Matrix<double> Matrix()
    {
        double[] entries = [.. products];
        for (int i = 0; i < unknowns; i++)
        {
            entries[i * unknowns + i] += Ridge * entries[i * unknowns + i] + Tiny;
        }

        return Matrix<double>.Build.Dense(unknowns, unknowns, entries);
    }
}
