using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Engine.Sets;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.FullyProximal;

/// <summary>One term of PPXA and its variable t. The subclasses differ only in how few trips through memory they take.</summary>
internal abstract class Split(Part part, Tensor t)
{
    private Tensor? primal, dual;

    public Part Part => part;

    public Tensor T => t;

    /// <summary>The term's weight in the least-squares step, which is proportional to 1 / gamma.</summary>
    public double Share { get; private set; }

    public double Step { get; private set; }

    /// <summary>gamma times the term's weight.</summary>
    protected double ProxStep => Step * part.Weight;

    public void Tune(double step, double share)
    {
        Step = step;
        Share = share;
    }

    /// <summary>The prox of t and the term's slope there. The next call overwrites them.</summary>
    public (Tensor Primal, Tensor Dual) Pair()
    {
        primal ??= t.Like();
        dual ??= t.Like();
        Read(dual);
        part.F.Prox(dual, ProxStep, primal);
        dual.Set(1 / Step, dual, -1 / Step, primal);
        return (primal, dual);
    }

    /// <summary>Makes t stand for the same pair under another step. It must then be tuned and refreshed.</summary>
    public virtual void Rescale(double step)
    {
        (Tensor point, Tensor slope) = Pair();
        t.Set(1, point, step, slope);
    }

    /// <summary>Recomputes whatever is kept beside t.</summary>
    public virtual void Refresh()
    {
    }

    protected virtual void Read(Tensor result) => result.Set(t);

    protected static Tensor ImageOf(Part part, Tensor x)
    {
        Tensor t = part.L.CreateRange(x);
        part.L.Apply(x, t);
        return t;
    }
}

/// <summary>Any function of any operator.</summary>
internal sealed class GeneralSplit(Part part, Tensor start) : Split(part, ImageOf(part, start))
{
    private readonly Tensor y = part.L.CreateRange(start);

    public void Reflect(Tensor sum)
    {
        Part.F.Prox(T, ProxStep, y);
        using Loan loan = T.Borrow(out Tensor reflection);
        reflection.Set(2, y, -1, T);
        Part.L.AddAdjoint(reflection, Share, sum);
    }

    public void Advance(Tensor w, double relaxation)
    {
        using Loan loan = Part.L.Image(w, out Tensor image);
        T.Set(1, T, relaxation, image, -relaxation, y);
    }
}

/// <summary>A separable function of a blur. Its reflection waits in a spectrum, and one sweep turns H w into the next.</summary>
internal sealed class BlurSplit(Part part, Tensor transfer, Spectrum spectrum, Tensor start) : Split(part, ImageOf(part, start))
{
    private readonly FourierPlan plan = start.Workspace.Fourier(start.Shape);

    public Tensor Transfer => transfer;

    public Spectrum Spectrum => spectrum;

    public override void Refresh()
    {
        plan.BeginSweep(null);
        Reflect();
    }

    public void Advance(double relaxation)
    {
        plan.BeginSweep(spectrum);

        // The commonest fit has the next four kernels in one.
        if (Part.F is Separable<PoissonFormula> fit)
        {
            var kernel = new AdvancePoissonSplit((float)ProxStep, (float)relaxation, (float)Share);
            kernel.Run(plan.Rows, T, fit.Data.On(T), fit.Weights.On(T), fit.Shift.On(T));
            plan.EndSweep(spectrum);
            return;
        }

        Part.F.Prox(T, ProxStep, plan.Spare);
        T.Set(1, T, relaxation, plan.Rows, -relaxation, plan.Spare);
        Reflect();
    }

    private void Reflect()
    {
        Part.F.Prox(T, ProxStep, plan.Spare);
        plan.Rows.Set(2 * Share, plan.Spare, -Share, T);
        plan.EndSweep(spectrum);
    }
}

/// <summary>A term whose two halves each join a sweep that it shares with others.</summary>
internal abstract class FusedSplit(Part part, Tensor t) : Split(part, t)
{
    /// <summary>Sets the rows of the open sweep to sum + Share L* (2 prox t - t).</summary>
    public abstract void Reflect(FourierPlan plan, Operand sum);

    public abstract void Advance(FourierPlan plan, Tensor w, double relaxation);
}

/// <summary>A separable function of x itself.</summary>
internal sealed class PixelSplit(Part part, Tensor start) : FusedSplit(part, start.Copy())
{
    public override void Reflect(FourierPlan plan, Operand sum)
    {
        Part.F.Prox(T, ProxStep, plan.Spare);
        plan.Rows.Set(1, sum, 2 * Share, plan.Spare, -Share, T);
    }

    public override void Advance(FourierPlan plan, Tensor w, double relaxation)
    {
        Part.F.Prox(T, ProxStep, plan.Spare);
        T.Set(1, T, relaxation, w, -relaxation, plan.Spare);
    }
}

/// <summary>A box that holds x.</summary>
internal sealed class BoxSplit(Part part, Box box, Tensor start) : FusedSplit(part, start.Copy())
{
    private readonly double lower = Math.Max(box.Lower, -LaneMath.Huge);
    private readonly double upper = Math.Min(box.Upper, LaneMath.Huge);

    public override void Reflect(FourierPlan plan, Operand sum) => new ReflectInBox((float)Share).Run(plan.Rows, sum, T, lower, upper);

    public override void Advance(FourierPlan plan, Tensor w, double relaxation) =>
        new AdvanceInBox((float)relaxation).Run(T, w, lower, upper);
}

/// <summary>
/// A group norm of the gradient or the Hessian. Neither the differences nor the prox are ever stored, and
/// T holds the reflection of t, so memory cannot mix it.
/// </summary>
internal sealed class DerivativeSplit(Part part, Tensor start) : FusedSplit(part, part.L.CreateRange(start))
{
    private readonly Tensor factor = start.Like();
    private bool begun;

    private Derivative Derivative => (Derivative)Part.L;

    public override void Refresh()
    {
        // From t = 0, a whole step sets t = D start. Later only the weights can have changed.
        if (!begun)
        {
            factor.Set(1);
        }

        Update(start, relaxation: begun ? 0 : 1);
        begun = true;
    }

    public override void Advance(FourierPlan plan, Tensor w, double relaxation) => Update(w, (float)relaxation);

    public override void Reflect(FourierPlan plan, Operand sum) => Derivative.Adjoint(T, Share, sum, plan.Rows);

    public override void Rescale(double step)
    {
        base.Rescale(step);
        factor.Set(1);
    }

    protected override void Read(Tensor result) => new Divide(float.MinValue).Run(result, T, factor);

    private void Update(Tensor w, float relaxation)
    {
        var norm = (GroupNorm)Part.F;
        float step = (float)(ProxStep * norm.Scale);
        float zScale = Derivative.ZScale(T.Shape);
        if (Derivative.Order == 1)
        {
            new AdvanceSplit<GradientStencil>(new(zScale), norm.Rho, step, relaxation).Run(T, factor, w, norm.Weights.On(w));
        }
        else
        {
            new AdvanceSplit<HessianStencil>(new(zScale), norm.Rho, step, relaxation).Run(T, factor, w, norm.Weights.On(w));
        }
    }
}
