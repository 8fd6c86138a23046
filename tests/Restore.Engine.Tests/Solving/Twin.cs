using MathNet.Numerics.LinearAlgebra;

namespace Restore.Engine.Tests.Solving;

/// <summary>The prox of a function in float64: from a point and a step.</summary>
internal delegate double[] TwinProx(double[] point, double step);

/// <summary>A slow, dense, float64 solver that shares no method and no prox with the engine.</summary>
internal static class Twin
{
    /// <summary>Minimises the sum of f_i(L_i x) by the alternating direction method of multipliers.</summary>
    public static double[] Minimise(IReadOnlyList<(TwinProx Prox, Matrix<double> Map)> terms)
    {
        const int MostSteps = 40_000, Period = 50;
        const double Settled = 1e-6;
        Matrix<double> inverse = terms.Select(term => term.Map.TransposeThisAndMultiply(term.Map)).Aggregate((a, b) => a + b).Inverse();
        Vector<double>[] split = [.. terms.Select(term => Vector<double>.Build.Dense(term.Map.RowCount))];
        Vector<double>[] dual = [.. split];
        double step = 1;
        for (int n = 1; n <= MostSteps; n++)
        {
            Vector<double> x = inverse * terms.Select((term, i) => term.Map.TransposeThisAndMultiply(split[i] - step * dual[i])).Aggregate((a, b) => a + b);
            double breach = 0, move = 0;
            for (int i = 0; i < terms.Count; i++)
            {
                Vector<double> image = terms[i].Map * x;
                Vector<double> next = Vector<double>.Build.Dense(terms[i].Prox([.. image + step * dual[i]], step));
                breach += (image - next).L2Norm();
                move += (next - split[i]).L2Norm();
                dual[i] += (image - next) / step;
                split[i] = next;
            }

            if (breach + move * Math.Max(1, 1 / step) < Settled * x.L2Norm())
            {
                return [.. x];
            }

            if (n % Period == 0 && n < MostSteps / 10)
            {
                step *= breach > 3 * move / step ? 0.5 : move / step > 3 * breach ? 2 : 1;
            }
        }

        throw new InvalidOperationException("The twin did not converge.");
    }

    /// <summary>Of a sum over the pixels, from the slope at each and the lower end of its domain.</summary>
    public static TwinProx OfSlope(Func<double, int, double> slope, double lower = -100) =>
        (point, step) => [.. point.Select((u, i) => Root(p => p + step * slope(p, i) - u, lower))];

    /// <summary>Of a penalty of the distance to a set.</summary>
    public static TwinProx OfDistance(Func<double[], double[]> project, Func<double, double> slope) => (point, step) =>
    {
        double[] nearest = project(point);
        double distance = Math.Sqrt(point.Zip(nearest, (a, b) => (a - b) * (a - b)).Sum());
        double kept = distance > 0 ? Root(d => d + step * slope(d) - distance, 0) / distance : 0;
        return [.. point.Zip(nearest, (a, b) => b + kept * (a - b))];
    };

    /// <summary>Of a penalty of the length of each pixel's components.</summary>
    public static TwinProx OfLengths(int pixels, Func<double, double> slope) => (point, step) =>
    {
        TwinProx shrink = OfDistance(group => new double[group.Length], slope);
        double[][] groups = [.. Enumerable.Range(0, pixels).Select(i => shrink([.. Enumerable.Range(0, point.Length / pixels).Select(c => point[c * pixels + i])], step))];
        return [.. point.Select((_, i) => groups[i % pixels][i / pixels])];
    };

    private static double Root(Func<double, double> rising, double lower)
    {
        double upper = 100;
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (lower + upper) / 2;
            (lower, upper) = rising(middle) < 0 ? (middle, upper) : (lower, middle);
        }

        return (lower + upper) / 2;
    }
}
