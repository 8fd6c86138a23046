using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>A peak of the sky, and the star that is fitted to it.</summary>
/// <param name="patch">Where it is.</param>
/// <param name="row">Its pixel there.</param>
/// <param name="column">Likewise.</param>
/// <param name="height">In deviations of the sky.</param>
internal sealed class Source(SkyPatch patch, int row, int column, double height)
{
    // Stands for a star's own photons and for what no model catches, so that the brightest does not outweigh all others.
    private const double RelativeError = 0.02;

    private const double MostOffset = 2.5;

    // A pixel this many deviations off counts for half.
    private const double Outlying = 4;

    private double down, across;
    private Volume? drawn;

    public double Height => height;

    /// <summary>In the whole image.</summary>
    public double Y => patch.Place.Y + row + down;

    /// <inheritdoc cref="Y"/>
    public double X => patch.Place.X + column + across;

    /// <summary>Null if it has no clean core: it is clipped, at the edge, or no single peak.</summary>
    public Spot? Spot { get; private set; }

    public double Flux { get; private set; }

    /// <summary>What the fit leaves in the core beyond the noise, over the star's own light.</summary>
    public double Misfit { get; private set; }

    /// <summary>What the noise alone adds to that.</summary>
    public double Doubt { get; private set; }

    /// <summary>The share of its core's light that is its neighbours'.</summary>
    public double Blending { get; private set; }

    private int[] Pixel => [0, row, column];

    public void Measure()
    {
        Spot = Stars.Spot.Measure(patch.Light, row, column);
        down = Spot?.Y - row ?? 0;
        across = Spot?.X - column ?? 0;
    }

    /// <summary>Fits its flux and place by a step of Gauss and Newton, and takes it off the patch.</summary>
    public void Fit(Volume psf, double coreRadius)
    {
        if (drawn is not null)
        {
            PsfGrid.AddAt(patch.Light, (float)Flux, drawn, Pixel);
        }

        drawn = SubPixel.Shifted(psf, 0, down, across);
        Vector<double> step = Step(Stamp(), coreRadius);
        Flux = step.Exists(value => !double.IsFinite(value)) ? 0 : Math.Max(0, step[0]);
        if (Flux > 0)
        {
            down = Math.Clamp(down - Math.Clamp(step[1] / Flux, -0.5, 0.5), -MostOffset, MostOffset);
            across = Math.Clamp(across - Math.Clamp(step[2] / Flux, -0.5, 0.5), -MostOffset, MostOffset);
            drawn = SubPixel.Shifted(psf, 0, down, across);
        }

        PsfGrid.AddAt(patch.Light, -(float)Flux, drawn, Pixel);
    }

    /// <summary>Once all are fitted, measures how well it was.</summary>
    public void Judge(double coreRadius)
    {
        float[] residual = Stamp().Pixels, all = PsfGrid.Reframe(patch.Unfitted, drawn!.Shape, Pixel).Pixels;
        double excess = 0, power = 0, count = 0, foreign = 0;
        foreach (int i in Core(coreRadius).Where(i => !float.IsNaN(residual[i])))
        {
            double own = Flux * drawn.Pixels[i];
            excess += residual[i] * residual[i] - patch.Noise * patch.Noise;
            power += own * own;
            foreign += own * (all[i] - residual[i] - own);
            count++;
        }

        Misfit = power > 0 ? Math.Sqrt(Math.Max(0, excess) / power) : double.PositiveInfinity;
        Doubt = patch.Noise * Math.Sqrt(Math.Sqrt(2 * count) / power);
        Blending = foreign / power;
    }

    /// <summary>What this star says of the PSF that it was fitted with.</summary>
    public StarImage Seen(Volume psf)
    {
        Volume residual = Stamp();
        float sky = SkyAround(residual);
        bool[] isMissing = Array.ConvertAll(residual.Pixels, float.IsNaN);
        for (int i = 0; i < isMissing.Length; i++)
        {
            residual.Pixels[i] = isMissing[i] ? 0 : (float)((residual.Pixels[i] - sky) / Flux);
        }

        float[] values = SubPixel.Shifted(residual, 0, -down, -across).Pixels, weights = new float[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double variance = Math.Pow(patch.Noise / Flux, 2) + Math.Pow(RelativeError * psf.Pixels[i], 2);
            double allowed = Outlying * Outlying * (variance + Math.Pow(2 * Misfit * psf.Pixels[i], 2));
            weights[i] = isMissing[i] ? 0 : (float)(1 / variance / (1 + Math.Pow(values[i] * values[i] / allowed, 2)));
            values[i] += psf.Pixels[i];
        }

        return new(Y, X, values, weights);
    }

    /// <summary>A galaxy or a nebula under a star is not part of its wings.</summary>
    private static float SkyAround(Volume residual)
    {
        int side = residual.Shape.Width;
        bool IsOuter(int index) => Math.Max(Math.Abs(index / side - side / 2), Math.Abs(index % side - side / 2)) > side / 3;
        float[] outer = [.. residual.Pixels.Where((value, index) => !float.IsNaN(value) && IsOuter(index))];
        return outer.Length > 0 ? Camera.Quantiles.Median(outer) : 0;
    }

    private IEnumerable<int> Core(double radius) =>
        Imaging.Stars.StarSites.Disk(drawn!.Shape.Height / 2, drawn.Shape.Width / 2, Math.Min(radius, drawn.Shape.Width / 2 - 1), drawn.Shape);

    [MethodImpl(Compilation.Hot)]
    private Volume Stamp()
    {
        var stamp = new Volume(drawn!.Shape);
        int reach = stamp.Shape.Width / 2;
        for (int y = -reach; y <= reach; y++)
        {
            for (int x = -reach; x <= reach; x++)
            {
                bool isInside = (uint)(row + y) < patch.Light.Shape.Height && (uint)(column + x) < patch.Light.Shape.Width;
                stamp[0, y + reach, x + reach] = isInside ? patch.Light[0, row + y, column + x] : float.NaN;
            }
        }

        return stamp;
    }

    /// <summary>The multiples of the drawn star, and of its slopes along y and x, that fit a stamp.</summary>
    private Vector<double> Step(Volume stamp, double coreRadius)
    {
        float[] star = drawn!.Pixels;
        int side = stamp.Shape.Width;
        var normal = new NormalEquations(3);
        foreach (int i in Core(coreRadius).Where(i => !float.IsNaN(stamp.Pixels[i])))
        {
            double variance = 1 + Math.Pow(RelativeError * Flux * star[i] / patch.Noise, 2);
            normal.Add([star[i], (star[i + side] - star[i - side]) / 2, (star[i + 1] - star[i - 1]) / 2], stamp.Pixels[i], 1 / variance);
        }

        return normal.Solve();
    }
}

/// <summary>One star's view of the PSF, centred and of unit flux, with the weight of each pixel.</summary>
internal sealed record StarImage(double Y, double X, float[] Values, float[] Weights);
