using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Engine.Solving;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Patches;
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
    // The two estimates err in different ways, so a mix beats either.
    private const double KeptShare = 0.2;

    private const double Regularisation = 0.1;

    private readonly Observation observed = fit.Observed;
    private readonly Likelihood likelihood = fit.Observed.Likelihood;
    private readonly Workspace workspace = fit.Observed.Data.Workspace;
    private readonly Shape frame = fit.Observed.Frame.Size;

    private double Damping => Regularisation * Math.Pow(likelihood.Deviation / likelihood.Contrast, 2);

    public static bool Fits(Shape frame) => frame.Depth == 1 && Math.Min(frame.Height, frame.Width) >= 2 * Patch.Side;

    public void Run(Tensor estimate, RunMonitor monitor)
    {
        if (!Fits(frame))
        {
            return;
        }

        Tensor? inverse = Inverse();
        Tensor spectrum = NoiseSpectrum(inverse);
        using Loan noisyLoan = estimate.Borrow(out Tensor noisy);
        using Loan varianceLoan = estimate.Borrow(out Tensor variance);
        likelihood.Linearise(fit, estimate, noisy, variance);
        default(Choose).Run(noisy, 0, observed.Mask, noisy, 0);
        Invert(inverse, noisy);
        noisy.Add(1, estimate);
        var job = new PatchJob(estimate, noisy, variance, spectrum, frame, observed.Recipe.IsLargePicture);
        PatchFilter.For(job).Run((done, passes) => monitor.Progress?.Report(new("filtering patches", done, passes)), monitor.Cancellation);
        estimate.Set(KeptShare, estimate, 1 - KeptShare, noisy);
        default(Clip).Run(estimate, estimate, Math.Max(likelihood.LeastUnknown, -LaneMath.Huge), LaneMath.Huge);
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
        new Derivative(1, 1).AddGram(plan, inverse, Damping);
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

    /// <summary>Finding it takes a convolution and a device's wait, so the blocks of a picture share it through their plan.</summary>
    private Tensor NoiseSpectrum(Tensor? inverse)
    {
        Noise noise = observed.Recipe.Noise;
        if (inverse is null)
        {
            return PatchNoise.AsObserved(noise, workspace);
        }

        FourierPlan plan = workspace.Fourier(observed.Grid);
        var blur = (Blur)fit.Part.L;
        var key = new SpectrumKey(blur.Transfer(plan), Damping, noise.CorrelationY, noise.CorrelationX);
        return plan.Cached(key, _ => PatchNoise.AfterInverse(noise, blur, inverse, plan));
    }

    private sealed record SpectrumKey(Tensor Transfer, double Damping, double CorrelationY, double CorrelationX);
}
