using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>
/// The <see cref="Multiplicative"/> step on two unknowns that share one fit, each in its own metric, as in Nguyen's multivariate
/// Bregman forward-backward method. With the descent d = H* (w (y - m) / m), the points go to p + p (d - price) / (c + price), and
/// the smooth layer to s + a (d - g'(s)) / (c + a g''(s)), where c = H* (w (a + H p) / m) bounds the fit's curvature for both.
/// The weights w allow for the PSF's error, so that a bright star cannot push its misfit into the smooth layer.
/// </summary>
internal sealed class TwoLayers : Iteration
{
    private const float InertiaDelay = 4;
    private const int RenewalPeriod = 10, SettlingSteps = 3;

    // A measured PSF is this far off in single pixels.
    private const float PsfError = 0.1f;

    // Points cannot be negative, so noise adds this many deviations to their flux. The price takes it off again.
    private const double Fee = 0.4;

    private const double LeastPhotons = 1e-6;

    private readonly Separable fit;
    private readonly PointsAndSmooth layers;
    private readonly Penalty penalty;
    private readonly LinearOperator blur;
    private readonly SweptOperator sweeps;
    private readonly Tensor total, smoothAhead, pointsAhead, trusted, curvature, price, gain;
    private readonly float photons, floor;

    public TwoLayers(Part fitPart, Part priorPart, Tensor start)
    {
        fit = (Separable)fitPart.F;
        layers = (PointsAndSmooth)priorPart.F;
        penalty = new FusedPenalty(layers.Prior, priorPart.Weight / fitPart.Weight, start);
        blur = fitPart.L;
        sweeps = SweptOperator.For(blur, start);
        photons = (float)fitPart.Weight;
        floor = (float)(LeastPhotons / photons);
        total = start;
        total.Set(1, layers.Smooth, 1, layers.Points);
        smoothAhead = layers.Smooth.Copy();
        pointsAhead = layers.Points.Copy();
        trusted = start.Like();
        curvature = start.Like();
        price = start.Like();
        gain = start.Like();
    }

    public override Tensor Estimate => total;

    public PointsAndSmooth Layers => layers;

    public override void StateChanged()
    {
        sweeps.Begin();
        sweeps.Rows.Set(1, smoothAhead, 1, pointsAhead);
        sweeps.End();
    }

    public override void Advance(int n)
    {
        if (n % RenewalPeriod == 0)
        {
            Renew(trusted, PsfError);
        }

        float inertia = n / (n + InertiaDelay);
        penalty.BeforeSweeps(smoothAhead);
        BeginMisfit(trusted);
        penalty.BesideRatio();
        BeginDescent();
        new PointStep(floor, inertia).Run(sweeps.Rows, pointsAhead, layers.Points, curvature, price, gain);
        penalty.Step(sweeps.Rows, smoothAhead, gain);
        new JoinLayers(floor, inertia).Run(sweeps.Rows, smoothAhead, gain, layers.Smooth, pointsAhead, layers.Points, total);
        sweeps.End();
    }

    /// <summary>
    /// Steps the points alone with no allowance. That gives a bright star all the light around it, as an aperture would,
    /// whatever the PSF's error. No iteration may follow.
    /// </summary>
    public void SettleFluxes()
    {
        smoothAhead.Set(layers.Smooth);
        pointsAhead.Set(layers.Points);
        using Loan loan = total.Borrow(out Tensor weights);
        Renew(weights, psfError: 0);
        for (int step = 0; step < SettlingSteps; step++)
        {
            BeginMisfit(weights);
            BeginDescent();
            new PointStep(floor, inertia: 0).Run(sweeps.Rows, pointsAhead, layers.Points, curvature, price, gain);
            sweeps.Rows.Set(1, smoothAhead, 1, pointsAhead);
            sweeps.End();
        }

        total.Set(1, layers.Smooth, 1, layers.Points);
    }

    /// <summary>Shrinks a misfit by the trust that its pixels get, which is little near a bright star.</summary>
    public void Discount(Tensor misfit)
    {
        using Loan a = total.Borrow(out Tensor starlight), b = total.Borrow(out Tensor mean), c = total.Borrow(out Tensor trust);
        Predict(starlight, mean, spread: trust);
        new AllowForPsf(photons, PsfError, fee: 0).Run(trust, starlight, trust, mean, 1);
        misfit.AssignProduct(misfit, trust);
    }

    private void Predict(Tensor starlight, Tensor mean, Tensor spread)
    {
        blur.Apply(pointsAhead, starlight);
        blur.Apply(smoothAhead, mean);
        mean.Set(1, mean, 1, starlight, 1, fit.Shift.On(total));
        default(Clip).Run(mean, mean, floor, LaneMath.Huge);

        // A star that is a little off its place errs beside its light too.
        new Smooth(zShare: 0).Run(spread, starlight);
    }

    private void BeginMisfit(Tensor weights)
    {
        sweeps.BeginWithImage(fit.Support);
        new RelativeMisfit(floor).Run(sweeps.Rows, fit.Data.On(total), weights, fit.Shift.On(total));
    }

    private void BeginDescent()
    {
        sweeps.End();
        sweeps.BeginWithAdjoint();
    }

    /// <summary>Works out the weights, the price and both metrics from the layers.</summary>
    private void Renew(Tensor weights, float psfError)
    {
        using Loan a = total.Borrow(out Tensor starlight), b = total.Borrow(out Tensor mean);
        Tensor spread = gain;
        Predict(starlight, mean, spread);
        new AllowForPsf(photons, psfError, (float)(Fee * layers.Sharpness)).Run(weights, price, spread, mean, fit.Weights.On(total));
        new ShareStep(photons).Run(curvature, gain, starlight, mean, fit.Data.On(total), weights, smoothAhead);
        blur.Adjoint(curvature, curvature);
        default(LayerMetric).Run(curvature, gain, mean, smoothAhead);
        StateChanged();
    }
}
