using Restore.Engine.Operators;
using Restore.Kernels.Fourier;
using Restore.Kernels.Patches;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>The variance of each cosine coefficient of a patch, for noise of variance 1.</summary>
internal static class PatchNoise
{
    private const int Reach = Patch.Side - 1;
    private const double LeastVariance = 1e-6;

    // A measured correlation is too rough to promise that any frequency is free of speckle.
    private const double LeastOfGrain = 0.03;

    private static readonly Region Lags = Region.All(new(2 * Reach + 1, 2 * Reach + 1));

    public static Tensor AsObserved(Noise noise, Workspace workspace) =>
        Spectrum(Covariance(noise), noise.Grain is null ? LeastVariance : LeastOfGrain, workspace);

    /// <summary>After the blur's adjoint and a multiplier. It lasts as long as the plan, which is lent to the multiplier's workspace.</summary>
    public static Tensor AfterInverse(Noise noise, Blur blur, Tensor inverse, FourierPlan plan)
    {
        float[] covariance = Covariance(noise);
        using Loan fieldLoan = inverse.Workspace.Borrow(plan.Shape, 1, out Tensor field);
        field.Set(0);
        field.Write(Lags, covariance);

        // A covariance passes the filter and its adjoint: |H|^2 times the square of the multiplier.
        using Loan powerLoan = inverse.Borrow(out Tensor power);
        power.Set(0);
        blur.AddGram(plan, power, 1);
        power.AssignProduct(power, inverse);
        power.AssignProduct(power, inverse);
        plan.Convolve(field, power, conjugate: false, field);
        field.Read(Lags, covariance);
        return Spectrum(covariance, LeastVariance, plan.Home);
    }

    private static float[] Covariance(Noise noise)
    {
        var covariance = new float[Lags.Size.Count];
        for (int i = 0; i < covariance.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, Lags.Size.Width);
            double alongY = noise.Grain?.At(1, y - Reach) ?? Noise.Correlation(noise.CorrelationY, y - Reach);
            double alongX = noise.Grain?.At(2, x - Reach) ?? Noise.Correlation(noise.CorrelationX, x - Reach);
            covariance[i] = (float)(alongY * alongX);
        }

        return covariance;
    }

    private static Tensor Spectrum(float[] covariance, double least, Workspace workspace)
    {
        var overlaps = new double[Patch.Side, 2 * Reach + 1];
        for (int k = 0; k < Patch.Side * Patch.Area; k++)
        {
            int frequency = k / Patch.Area;
            int p = k / Patch.Side % Patch.Side;
            int q = k % Patch.Side;
            overlaps[frequency, p - q + Reach] += Patch.Basis(frequency, p) * Patch.Basis(frequency, q);
        }

        var spectrum = new float[Patch.Area];
        for (int k = 0; k < Patch.Area; k++)
        {
            double sum = 0;
            for (int i = 0; i < covariance.Length; i++)
            {
                (int y, int x) = Math.DivRem(i, Lags.Size.Width);
                sum += covariance[i] * overlaps[k % Patch.Side, y] * overlaps[k / Patch.Side, x];
            }

            spectrum[k] = (float)Math.Max(sum, least);
        }

        return workspace.Upload(new(Patch.Side, Patch.Side), spectrum);
    }
}
