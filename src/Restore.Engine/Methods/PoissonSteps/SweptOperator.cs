using Restore.Engine.Operators;
using Restore.Kernels.Fourier;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>An operator between two sweeps: it takes the rows that one leaves, and the next begins with their image.</summary>
internal abstract class SweptOperator
{
    /// <inheritdoc cref="FourierPlan.Rows"/>
    public abstract Tensor Rows { get; }

    /// <param name="map">Any.</param>
    /// <param name="like">A tensor of the grid.</param>
    /// <param name="spectrumIndex">Which of the plan's spectra holds the rows of a blur; 0 is the one that other convolutions overwrite.</param>
    public static SweptOperator For(LinearOperator map, Tensor like, int spectrumIndex = 0)
    {
        if ((map.IsIdentity ? new(new(new(1, 1), [1])) : map as Blur) is not { } blur)
        {
            return new Stored(map, like.Like(), map.CreateRange(like));
        }

        FourierPlan plan = like.Workspace.Fourier(like.Shape);
        return new Filtered(plan, blur.Transfer(plan), plan.SpectrumAt(spectrumIndex));
    }

    /// <summary>Opens a sweep whose kernels write an argument of the operator.</summary>
    public abstract void Begin();

    /// <summary>Opens one whose kernels write an argument of its adjoint, and give zero outside the support.</summary>
    public abstract void BeginInRange(Region? support);

    public abstract void BeginWithImage(Region? support);

    public abstract void BeginWithAdjoint();

    /// <summary>Closes the sweep, and keeps its rows for the next.</summary>
    public virtual void End()
    {
    }

    /// <summary>Closes the sweep, and need keep nothing.</summary>
    public virtual void Drop()
    {
    }

    /// <summary>A blur, whose rows wait in the Fourier domain.</summary>
    private sealed class Filtered(FourierPlan plan, Tensor transfer, Spectrum spectrum) : SweptOperator
    {
        public override Tensor Rows => plan.Rows;

        public override void Begin() => plan.BeginSweep(null);

        public override void BeginInRange(Region? support) => plan.BeginSweep(null, support);

        public override void BeginWithImage(Region? support)
        {
            plan.Filter(spectrum, transfer, conjugate: false, support);
            plan.BeginSweep(spectrum, support);
        }

        public override void BeginWithAdjoint()
        {
            plan.Filter(spectrum, transfer, conjugate: true);
            plan.BeginSweep(spectrum);
        }

        public override void End() => plan.EndSweep(spectrum);

        public override void Drop() => plan.EndSweep(null);
    }

    /// <summary>Any other operator, whose rows are plain tensors.</summary>
    private sealed class Stored(LinearOperator map, Tensor argument, Tensor image) : SweptOperator
    {
        private bool isInRange;

        public override Tensor Rows => isInRange ? image : argument;

        public override void Begin() => isInRange = false;

        public override void BeginInRange(Region? support) => isInRange = true;

        public override void BeginWithImage(Region? support)
        {
            map.Apply(argument, image);
            isInRange = true;
        }

        public override void BeginWithAdjoint()
        {
            map.Adjoint(image, argument);
            isInRange = false;
        }
    }
}
