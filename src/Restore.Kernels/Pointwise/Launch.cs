using Restore.Kernels.Reductions;

namespace Restore.Kernels.Pointwise;

/// <summary>Runs kernels on the backend that holds their first operand, which must be a tensor.</summary>
internal static class Launch
{
    /// <summary>Applies a kernel at every pixel. A tensor of one component serves all components of the first.</summary>
    public static void Run<TKernel>(this TKernel kernel, params ReadOnlySpan<Operand> operands) where TKernel : unmanaged, IKernel =>
        kernel.RunWithin(operands[0].Tensor!.Shape, operands);

    /// <summary>The same for a kernel whose results matter only within an extent at the grid's origin. A backend may skip the rest.</summary>
    public static void RunWithin<TKernel>(this TKernel kernel, Shape extent, params ReadOnlySpan<Operand> operands)
        where TKernel : unmanaged, IKernel
    {
        Tensor lead = Lead(operands, TKernel.SpansComponents);
        lead.Backend.Run(kernel, TKernel.SpansComponents ? 1 : lead.Components, extent, operands);
    }

    /// <summary>Reduces the terms of every pixel to one number, which the host waits for.</summary>
    public static double Over<TReduction>(this TReduction reduction, params ReadOnlySpan<Operand> operands)
        where TReduction : unmanaged, IReduction
    {
        Tensor lead = Lead(operands, TReduction.SpansComponents);
        return lead.Backend.Reduce(reduction, TReduction.SpansComponents ? 1 : lead.Components, operands);
    }

    // Kernels index without bounds checks, so a mismatch has to stop here.
    private static Tensor Lead(ReadOnlySpan<Operand> operands, bool spansComponents)
    {
        Tensor lead = operands[0].Tensor!;
        foreach (var operand in operands)
        {
            if (operand.Tensor is not { } other)
            {
                continue;
            }

            ObjectDisposedException.ThrowIf(other.Workspace.IsDisposed, other);
            bool fits = spansComponents || other.Components == 1 || other.Components == lead.Components;
            if (other.Shape != lead.Shape || other.Backend != lead.Backend || !fits)
            {
                throw new ArgumentException($"A tensor of {other} cannot be combined with one of {lead}.");
            }
        }

        return lead;
    }
}
