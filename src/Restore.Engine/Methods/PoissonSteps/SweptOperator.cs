using Restore.Engine.Operators;
using Restore.Kernels.Fourier;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>An operator between two sweeps: it takes the rows that one leaves, and the next begins with their image.</summary>
internal abstract class SweptOperator(FourierPlan plan)
{
    /// <inheritdoc cref="FourierPlan.Rows"/>
    public Tensor Rows => plan.Rows;

    protected FourierPlan Plan => plan;

    /// <param name="map">It keeps the shape.</param>
    /// <param name="like">A tensor of the grid.</param>
    /// <param name="spectrumIndex">Which of the plan's spectra holds the rows of a blur; 0 is the one that other convolutions overwrite.</param>
    public static SweptOperator For(LinearOperator map, Tensor like, int spectrumIndex = 0)
    {
        FourierPlan plan = like.Workspace.Fourier(like.Shape);
        Blur? blur = map.IsIdentity ? new(new(new(1, 1), [1])) : map as Blur;
        return blur is null ? new Stored(plan, map, like) : new Filtered(plan, blur.Transfer(plan), plan.SpectrumAt(spectrumIndex));
    }

    /// <summary>Opens a sweep whose kernels write the rows, and give zero outside the support.</summary>
    public abstract void Begin(Region? support = null);

    public abstract void BeginWithImage(Region? support);

    public abstract void BeginWithAdjoint();

    /// <summary>Closes the sweep, and keeps its rows for the next.</summary>
    public abstract void End();

    /// <summary>Closes the sweep, and keeps nothing.</summary>
    public void Drop() => plan.EndSweep(null);

    /// <summary>A blur, whose rows wait in the Fourier domain.</summary>
    private sealed class Filtered(FourierPlan plan, Tensor transfer, Spectrum spectrum) : SweptOperator(plan)
    {
        public override void Begin(Region? support = null) => Plan.BeginSweep(null, support);

        public override void BeginWithImage(Region? support)
        {
            Plan.Filter(spectrum, transfer, conjugate: false, support);
            Plan.BeginSweep(spectrum, support);
        }

        public override void BeginWithAdjoint()
        {
            Plan.Filter(spectrum, transfer, conjugate: true);
            Plan.BeginSweep(spectrum);
        }

        public override void End() => Plan.EndSweep(spectrum);
    }

    /// <summary>Any other operator. No row is skipped, since all of them are stored.</summary>
    private sealed class Stored(FourierPlan plan, LinearOperator map, Tensor like) : SweptOperator(plan)
    {
        private readonly Tensor kept = like.Like(), image = like.Like();

        public override void Begin(Region? support = null) => Plan.BeginSweep(null);

        public override void BeginWithImage(Region? support)
        {
            map.Apply(kept, image);
            Begin();
            Rows.Set(image);
        }

        public override void BeginWithAdjoint()
        {
            map.Adjoint(kept, image);
            Begin();
            Rows.Set(image);
        }

        public override void End()
        {
            kept.Set(Rows);
            Drop();
        }
    }
}
