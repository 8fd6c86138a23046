namespace Restore.Engine;

/// <summary>
/// Improves an estimate by collaborative Wiener filtering, after Dabov, Foi, Katkovnik and Egiazarian, "Image
/// restoration by sparse 3D transform-domain collaborative filtering". A lightly regularised inverse filter puts
/// back what the estimate left in the residual, and the estimate then says which of that is signal.
/// </summary>
internal sealed class Refinement(Recipe recipe, Observation observed, DataFit fit)
{
    private const int Reach = Patch.Side - 1;

    // The two estimates err in different ways, so a mix beats either.
    private const double KeptShare = 0.2;

    private readonly Workspace workspace = observed.Data.Workspace;
    private readonly Shape frame = observed.Frame.Size;

    public static bool Fits(Shape frame) => frame.Depth == 1 && Math.Min(frame.Height, frame.Width) >= 2 * Patch.Side;

    public void Run(Tensor estimate, Watch watch)
    {
        if (!Fits(frame))
        {
            return;
        }

        Tensor? inverse = Inverse();
        var filter = new CollaborativeFilter(frame, NoiseSpectrum(inverse), estimate.Backend);
        using Loan a = estimate.Borrow(out Tensor noisy), b = estimate.Borrow(out Tensor variance);
        Residual(estimate, noisy, variance);
        Invert(inverse, noisy);
        noisy.Add(1, estimate);
        Volume result = filter.Run(Frames.Read(estimate, frame)[0], Frames.Read(noisy, frame)[0], Frames.Read(variance, frame)[0], watch);
        noisy.Set(estimate);
        noisy.Write(observed.Frame, result.Pixels);
        estimate.Set(KeptShare, estimate, 1 - KeptShare, noisy);
        default(Clip).Run(estimate, estimate, recipe.InLogarithms ? -LaneMath.Huge : 0, LaneMath.Huge);
    }

    /// <summary>What the data has that the estimate does not predict, and the variance of that.</summary>
    private void Residual(Tensor estimate, Tensor residual, Tensor variance)
    {
        double deviation = recipe.Deviation / recipe.Unit;
        if (recipe.InLogarithms)
        {
            // data / mean - 1: the step of Fisher scoring, whose variance is the same everywhere.
            residual.Set(-1, estimate);
            Entropy.Shannon.FromDual(residual, residual);
            new Multiply(1).Run(residual, residual, observed.Data, -1);
            variance.Set(deviation * deviation);
        }
        else
        {
            fit.Predict(estimate, residual);
            fit.RelativeVariance(residual, 1, deviation * deviation, variance);
            residual.Set(1, observed.Data, -1, residual);
        }

        default(Choose).Run(residual, 0, observed.Mask, residual, 0);
    }

    /// <summary>1 / (|H|^2 + a multiple of the Laplacian's symbol), or null with no blur.</summary>
    private Tensor? Inverse()
    {
        if (fit.Part.L.IsIdentity)
        {
            return null;
        }

        FourierPlan plan = workspace.Fourier(observed.Grid);
        Tensor inverse = workspace.Create(plan.MultiplierShape);
        fit.Part.L.AddGram(plan, inverse, 1);
        new Derivative(1, 1).AddGram(plan, inverse, 0.1 * Math.Pow(recipe.Deviation / recipe.Contrast, 2));
        new Divide(0).Run(inverse, 1, inverse);
        return inverse;
    }

    private void Invert(Tensor? inverse, Tensor image, bool adjoint = false)
    {
        if (inverse is not null)
        {
            FourierPlan plan = workspace.Fourier(observed.Grid);
            plan.Convolve(image, inverse, conjugate: false, image);
            plan.Convolve(image, ((Blur)fit.Part.L).Transfer(plan), conjugate: !adjoint, image);
        }
    }

    /// <summary>The variance of each cosine coefficient of a patch, for noise of variance 1 after the inverse filter.</summary>
    private Patch NoiseSpectrum(Tensor? inverse)
    {
        var lags = new Region(0, 0, 0, new(2 * Reach + 1, 2 * Reach + 1));
        var covariance = new Volume(lags.Size);
        for (int i = 0; i < covariance.Pixels.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, lags.Size.Width);
            covariance.Pixels[i] = (float)(Noise.Correlation(recipe.Noise.CorrelationY, y - Reach) * Noise.Correlation(recipe.Noise.CorrelationX, x - Reach));
        }

        using Loan loan = observed.Data.Borrow(out Tensor field);
        field.Set(0);
        field.Write(lags, covariance.Pixels);
        Invert(inverse, field);
        Invert(inverse, field, adjoint: true);
        field.Read(lags, covariance.Pixels);

        var overlaps = new double[Patch.Side, 2 * Reach + 1];
        for (int k = 0; k < Patch.Side * Patch.Area; k++)
        {
            (int frequency, int p, int q) = (k / Patch.Area, k / Patch.Side % Patch.Side, k % Patch.Side);
            overlaps[frequency, p - q + Reach] += Patch.Basis(frequency, p) * Patch.Basis(frequency, q);
        }

        var spectrum = default(Patch);
        for (int k = 0; k < Patch.Area; k++)
        {
            double sum = 0;
            for (int i = 0; i < covariance.Pixels.Length; i++)
            {
                sum += covariance.Pixels[i] * overlaps[k % Patch.Side, i / lags.Size.Width] * overlaps[k / Patch.Side, i % lags.Size.Width];
            }

            spectrum.Values[k] = (float)Math.Max(sum, 1e-6);
        }

        return spectrum;
    }
}
