using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>The centre and the variances of a peak, under a round Gaussian window that grows to its size.</summary>
internal readonly record struct Spot(double Y, double X, double Down, double Across, double Mixed)
{
    private const int Rounds = 12;
    private const double FirstVariance = 2, LeastVariance = 0.15, MostVariance = 100, ReachInSigmas = 3.5;

    // A peak that draws the window further is part of something else.
    private const double MostDrift = 2;

    public double Sigma => Math.Sqrt((Down + Across) / 2);

    /// <summary>The minor axis over the major one. The window rounds a peak, which this undoes for a Gaussian.</summary>
    public double Roundness
    {
        get
        {
            double ellipticity = Math.Min(1, 2 * double.Hypot(Down - Across, 2 * Mixed) / (Down + Across));
            return Math.Sqrt((1 - ellipticity) / (1 + ellipticity));
        }
    }

    /// <summary>Null if the window does not settle on it, or if its core has a gap.</summary>
    public static Spot? Measure(Volume light, int row, int column)
    {
        var spot = new Spot(row, column, FirstVariance, FirstVariance, 0);
        for (int round = 0; round < Rounds; round++)
        {
            Spot next = spot.Next(light);
            bool isSound = next.Sigma * next.Sigma is > LeastVariance and < MostVariance;
            if (!isSound || !(double.Hypot(next.Y - row, next.X - column) < MostDrift))
            {
                return null;
            }

            bool hasSettled = Math.Abs(next.Sigma / spot.Sigma - 1) < 0.003 && double.Hypot(next.Y - spot.Y, next.X - spot.X) < 0.003;
            spot = next;
            if (hasSettled)
            {
                break;
            }
        }

        return spot;
    }

    [MethodImpl(Compilation.Hot)]
    private Spot Next(Volume light)
    {
        const double CoreShare = 0.2;
        int reach = (int)Math.Ceiling(ReachInSigmas * Sigma), row = (int)Math.Round(Y), column = (int)Math.Round(X);
        Span<double> alongX = stackalloc double[2 * reach + 1];
        for (int i = 0; i < alongX.Length; i++)
        {
            alongX[i] = Math.Exp(-0.5 * Math.Pow((column + i - reach - X) / Sigma, 2));
        }

        double mass = 0, sumY = 0, sumX = 0, down = 0, across = 0, mixed = 0;
        for (int y = row - reach; y <= row + reach; y++)
        {
            double dy = y - Y, alongY = Math.Exp(-0.5 * Math.Pow(dy / Sigma, 2));
            for (int x = column - reach; x <= column + reach; x++)
            {
                double dx = x - X, window = alongY * alongX[x - column + reach];
                float value = (uint)y < light.Shape.Height && (uint)x < light.Shape.Width ? light[0, y, x] : float.NaN;
                double weight = float.IsNaN(value) && window < CoreShare ? 0 : window * value;
                mass += weight;
                sumY += weight * dy;
                sumX += weight * dx;
                down += weight * dy * dy;
                across += weight * dx * dx;
                mixed += weight * dy * dx;
            }
        }

        // Under a window of its own size, a Gaussian has half its variance and half its offset.
        return new(Y + 2 * sumY / mass, X + 2 * sumX / mass, 2 * down / mass, 2 * across / mass, 2 * mixed / mass);
    }
}
