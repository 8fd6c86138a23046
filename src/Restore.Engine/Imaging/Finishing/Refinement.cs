using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Engine.Solving;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>
/// Improves an estimate by collaborative Wiener filtering, after Dabov, Foi, Katkovnik and Egiazarian, "Image
/// restoration by sparse 3D transform-domain collaborative filtering". A lightly regularised inverse filter puts
/// back what the estimate left in the residual, and the estimate then says which of that is signal.
/// </summary>
internal sealed class Refinement(DataFit fit)
{
    private const int Reach = Patch.Side - 1;

    // The two estimates err in different ways, so a mix beats either.
    private const double KeptShare = 0.2;

    private const double Regularisation = 0.1;
    private const double LeastVariance = 1e-6;

    private readonly Observation observed = fit.Observed;
    private readonly Likelihood likelihood = fit.Observed.Likelihood;
    private readonly Workspace workspace = fit.Observed.Data.Workspace;
    private readonly Shape frame = fit.Observed.Frame.Size;

    public static bool Fits(Shape frame) => frame.Depth == 1 && Math.Min(frame.Height, frame.Width) >= 2 * Patch.Side;

    public void Run(Tensor estimate, RunMonitor monitor)
    {
        if (!Fits(frame))
        {
            return;
        }

        Tensor? inverse = Inverse();
        Shape lattice = CollaborativeFilter.OnLattice(frame);
        var filter = new CollaborativeFilter(lattice, NoiseSpectrum(inverse), observed.Recipe.IsLargePicture, workspace);
        using Loan noisyLoan = estimate.Borrow(out Tensor noisy);
        using Loan varianceLoan = estimate.Borrow(out Tensor variance);
        likelihood.Linearise(fit, estimate, noisy, variance);
        default(Choose).Run(noisy, 0, observed.Mask, noisy, 0);
        Invert(inverse, noisy);
        noisy.Add(1, estimate);
        Volume result = filter.Run(OnLattice(estimate), OnLattice(noisy), OnLattice(variance), monitor);
        noisy.Set(estimate);
        Volume framed = result.Shape == frame ? result : result.Crop(observed.Frame);
        noisy.Write(observed.Frame, framed.Pixels);
        estimate.Set(KeptShare, estimate, 1 - KeptShare, noisy);
        default(Clip).Run(estimate, estimate, Math.Max(likelihood.LeastUnknown, -LaneMath.Huge), LaneMath.Huge);
    }

    /// <summary>The frame, mirrored at its far edges to the size that the filter takes.</summary>
    private Volume OnLattice(Tensor grid)
    {
        var image = Volume.Temporary(CollaborativeFilter.OnLattice(frame), workspace);
        grid.Read(observed.Frame, image.Pixels);

        // From the last row back, so that no row is overwritten before it has moved.
        for (int y = frame.Height - 1; y >= 0 && image.Shape.Width > frame.Width; y--)
        {
            Span<float> row = image.Row(0, y);
            image.Pixels.AsSpan(y * frame.Width, frame.Width).CopyTo(row);
            for (int x = frame.Width; x < row.Length; x++)
            {
                row[x] = row[2 * (frame.Width - 1) - x];
            }
        }

        for (int y = frame.Height; y < image.Shape.Height; y++)
        {
            image.Row(0, 2 * (frame.Height - 1) - y).CopyTo(image.Row(0, y));
        }

        return image;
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
        double noiseToSignal = Math.Pow(likelihood.Deviation / likelihood.Contrast, 2);
        new Derivative(1, 1).AddGram(plan, inverse, Regularisation * noiseToSignal);
        new Divide(0).Run(inverse, 1, inverse);
        return inverse;
    }

    private void Invert(Tensor? inverse, Tensor image)
    {
        if (inverse is not null)
        {
            FourierPlan plan = workspace.Fourier(observed.Grid);
            plan.Convolve(image, inverse, conjugate: false, image);
            plan.Convolve(image, ((Blur)fit.Part.L).Transfer(plan), conjugate: true, image);
        }
    }

    /// <summary>The variance of each cosine coefficient of a patch, for noise of variance 1 after the inverse filter.</summary>
    private Patch NoiseSpectrum(Tensor? inverse)
    {
        var lags = new Region(0, 0, 0, new(2 * Reach + 1, 2 * Reach + 1));
        Noise noise = observed.Recipe.Noise;
        var covariance = new Volume(lags.Size);
        for (int i = 0; i < covariance.Pixels.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, lags.Size.Width);
            double alongY = Noise.Correlation(noise.CorrelationY, y - Reach);
            double alongX = Noise.Correlation(noise.CorrelationX, x - Reach);
            covariance.Pixels[i] = (float)(alongY * alongX);
        }

        using Loan loan = observed.Data.Borrow(out Tensor field);
        field.Set(0);
        field.Write(lags, covariance.Pixels);
        if (inverse is not null)
        {
            // A covariance passes the filter and its adjoint: |H|^2 times the square of the multiplier.
            FourierPlan plan = workspace.Fourier(observed.Grid);
            using Loan another = inverse.Borrow(out Tensor power);
            power.Set(0);
            fit.Part.L.AddGram(plan, power, 1);
            power.AssignProduct(power, inverse);
            power.AssignProduct(power, inverse);
            plan.Convolve(field, power, conjugate: false, field);
        }

        field.Read(lags, covariance.Pixels);

        var overlaps = new double[Patch.Side, 2 * Reach + 1];
        for (int k = 0; k < Patch.Side * Patch.Area; k++)
        {
            int frequency = k / Patch.Area;
            int p = k / Patch.Side % Patch.Side;
            int q = k % Patch.Side;
            overlaps[frequency, p - q + Reach] += Patch.Basis(frequency, p) * Patch.Basis(frequency, q);
        }

        var spectrum = default(Patch);
        for (int k = 0; k < Patch.Area; k++)
        {
            double sum = 0;
            for (int i = 0; i < covariance.Pixels.Length; i++)
            {
                (int y, int x) = Math.DivRem(i, lags.Size.Width);
                sum += covariance.Pixels[i] * overlaps[k % Patch.Side, y] * overlaps[k / Patch.Side, x];
            }

            spectrum.Values[k] = (float)Math.Max(sum, LeastVariance);
        }

        return spectrum;
    }
}
