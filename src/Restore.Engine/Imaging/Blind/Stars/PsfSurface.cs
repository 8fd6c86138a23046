using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>A PSF each of whose pixels is a polynomial over the field, fitted to the images of stars.</summary>
internal sealed class PsfSurface
{
    private const int MostDegree = 4, StarsPerTerm = 4;

    // A higher degree has to predict a star that it has not seen this much better.
    private const double LeastGain = 0.9;

    private readonly FieldPolynomial polynomial;
    private readonly float[][] coefficients;
    private readonly Matrix<double> covariance;
    private readonly double typicalWeight;

    public PsfSurface(StarImage[] stars, Shape size, FieldPolynomial polynomial)
    {
        this.polynomial = polynomial;
        double[][] terms = Array.ConvertAll(stars, star => polynomial.At(star.Y, star.X));
        coefficients = [.. terms[0].Select(_ => new float[size.Count])];
        Variance = new(size);
        for (int pixel = 0; pixel < size.Count; pixel++)
        {
            var fit = new NormalEquations(polynomial.Count);
            double weight = 0;
            for (int i = 0; i < stars.Length; i++)
            {
                fit.Add(terms[i], stars[i].Values[pixel], stars[i].Weights[pixel]);
                weight += stars[i].Weights[pixel];
            }

            Vector<double> solved = fit.Solve();
            for (int term = 0; term < solved.Count; term++)
            {
                coefficients[term][pixel] = (float)solved[term];
            }

            Variance.Pixels[pixel] = (float)(polynomial.Count / weight);
        }

        double[] weights = WeightsOf(stars, size);
        covariance = Places(terms, weights).Covariance();
        typicalWeight = weights.Average();
    }

    public int Degree => polynomial.Degree;

    /// <summary>Of each pixel, at a typical place.</summary>
    public Volume Variance { get; }

    /// <summary>The degree that best predicts the core of each star from the others.</summary>
    public static int BestDegree(StarImage[] stars, Shape size, Shape field, double coreRadius)
    {
        int[] core = [.. Imaging.Stars.StarSites.Disk(size.Height / 2, size.Width / 2, coreRadius, size)];
        double[] weights = WeightsOf(stars, size);
        Matrix<double> values = Matrix<double>.Build.Dense(stars.Length, core.Length, (star, pixel) => stars[star].Values[core[pixel]]);
        double ErrorOf(FieldPolynomial trial)
        {
            double[][] terms = Array.ConvertAll(stars, star => trial.At(star.Y, star.X));
            Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(terms);
            Matrix<double> solver = Places(terms, weights).Covariance() * design.MapIndexed((star, _, term) => weights[star] * term).Transpose();
            Vector<double> misses = (values - design * (solver * values)).RowNorms(2);

            // Roots, so that a few blends do not decide.
            return misses.Select((miss, star) => Math.Sqrt(weights[star]) * miss / Math.Max(1e-3, 1 - design.Row(star) * solver.Column(star))).Sum();
        }

        (int Degree, double Error) best = (0, ErrorOf(new(field, 0)));
        for (var trial = new FieldPolynomial(field, 1); trial.Degree <= MostDegree && StarsPerTerm * trial.Count <= stars.Length; trial = new(field, trial.Degree + 1))
        {
            double error = ErrorOf(trial);
            best = error < (best.Degree == 0 ? LeastGain : Math.Sqrt(LeastGain)) * best.Error ? (trial.Degree, error) : best;
        }

        return best.Degree;
    }

    /// <summary>It sums to 1, and its noise may be negative. Where no stars bear on the polynomial, it is that of a place nearer the middle.</summary>
    [MethodImpl(Compilation.Hot)]
    public Volume At(double y, double x)
    {
        const int MostRetreats = 40;
        const double Retreat = 0.03;
        Vector<double> terms = Vector<double>.Build.Dense(polynomial.At(y, x));
        for (int retreat = 0; retreat < MostRetreats && Degree > 0 && terms * covariance * terms * typicalWeight > 1; retreat++)
        {
            y = double.Lerp(y, polynomial.Field.Height / 2.0, Retreat);
            x = double.Lerp(x, polynomial.Field.Width / 2.0, Retreat);
            terms = Vector<double>.Build.Dense(polynomial.At(y, x));
        }

        var psf = new Volume(Variance.Shape);
        for (int term = 0; term < terms.Count; term++)
        {
            float factor = (float)terms[term];
            for (int i = 0; i < psf.Pixels.Length; i++)
            {
                psf.Pixels[i] += factor * coefficients[term][i];
            }
        }

        return PsfGrid.Sum(psf) is > 0 and var sum ? PsfGrid.Scale(psf, 1 / sum) : psf;
    }

    /// <summary>One weight for each star: that of its core's pixels.</summary>
    private static double[] WeightsOf(StarImage[] stars, Shape size) => Array.ConvertAll(
        stars, star => Imaging.Stars.StarSites.Disk(size.Height / 2, size.Width / 2, radius: 2, size).Average(pixel => (double)star.Weights[pixel]));

    private static NormalEquations Places(double[][] terms, double[] weights)
    {
        var places = new NormalEquations(terms[0].Length);
        for (int i = 0; i < terms.Length; i++)
        {
            places.Add(terms[i], 0, weights[i]);
        }

        return places;
    }
}
