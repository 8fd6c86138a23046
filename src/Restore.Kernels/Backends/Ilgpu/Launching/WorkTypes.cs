using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>Something to do with work whose type is known only at run time.</summary>
internal interface IWorkUser
{
    void Use<TWork>(TWork work) where TWork : struct, IPixelWork<TWork>;
}

/// <summary>Finds the <see cref="IPixelWork{TSelf}"/> for a run of kernels. A tree of the runs met so far spares the reflection.</summary>
internal sealed class WorkTypes
{
    private const int BitsPerOperand = 2;

    private static readonly Type[] OperandTypes = [typeof(NumberOperand<>), typeof(FlowOperand<>), typeof(TensorOperand<>)];

    private readonly Dictionary<(Type Kernel, int OperandKinds), WorkTypes> longerRuns = [];
    private Binder? binder;

    public static Type Of(ReadOnlySpan<PendingKernel> kernels)
    {
        Type first = Of(kernels[0].Kernel.GetType(), kernels[0].Operands.Select(operand => OperandTypes[KindOf(operand)]));
        return kernels.Length == 1 ? first : typeof(Then<,>).MakeGenericType(first, Of(kernels[1..]));
    }

    /// <summary>The work of one kernel, reduction or gather, on operands of these open types.</summary>
    public static Type Of(Type kernel, IEnumerable<Type> operands)
    {
        if (kernel.IsAssignableTo(typeof(IGather)))
        {
            return typeof(GatherWork<>).MakeGenericType(kernel);
        }

        Type list = operands.Reverse().Aggregate(typeof(NoOperands), (rest, operand) => operand.MakeGenericType(rest));
        Type work = kernel.IsAssignableTo(typeof(IReduction)) ? typeof(ReductionWork<,>) : typeof(KernelWork<,>);
        return work.MakeGenericType(kernel, list);
    }

    /// <summary>Hands the work of these kernels, with their arguments, to a user.</summary>
    public void Bind(ReadOnlySpan<PendingKernel> kernels, IWorkUser user)
    {
        WorkTypes run = this;
        foreach (PendingKernel kernel in kernels)
        {
            run = run.After(kernel);
        }

        run.binder ??= (Binder)Activator.CreateInstance(typeof(Binder<>).MakeGenericType(Of(kernels)))!;
        run.binder.Bind(kernels, user);
    }

    private static int KindOf(Operand operand) => operand.Tensor?.Storage switch
    {
        null => 0,
        SweepStorage => 1,
        _ => 2,
    };

    private WorkTypes After(PendingKernel kernel)
    {
        // The leading 1 tells the number of operands.
        int kinds = kernel.Operands.Aggregate(1, (earlier, operand) => (earlier << BitsPerOperand) | KindOf(operand));
        var key = (kernel.Kernel.GetType(), kinds);
        return longerRuns.TryGetValue(key, out WorkTypes? known) ? known : longerRuns[key] = new();
    }

    private abstract class Binder
    {
        public abstract void Bind(ReadOnlySpan<PendingKernel> kernels, IWorkUser user);
    }

    private sealed class Binder<TWork> : Binder where TWork : struct, IPixelWork<TWork>
    {
        public override void Bind(ReadOnlySpan<PendingKernel> kernels, IWorkUser user) => user.Use(TWork.Bind(kernels));
    }
}
