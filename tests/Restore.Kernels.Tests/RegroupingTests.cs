using System.Reflection;
using Restore.Kernels.Backends;
using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

/// <summary>ILGPU merges the constants of successive sums, so a device would compute something other than the formula says.</summary>
[Collection(TestBackends.Collection)]
public class RegroupingTests
{
    [Fact]
    public void NoKernelAddsOneConstantAfterAnother() =>
        Assert.All(KernelCatalogue.Kernels.Where(kernel => !kernel.IsAssignableTo(typeof(IGather))), kernel => Assert.Empty(MergedConstants(kernel)));

    [Fact]
    public void TheTraceFindsAGuardThatWouldBeLost() => Assert.Equal([(-1f, 1e-8f)], MergedConstants(typeof(AddedGuard)));

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ASplitThatIsExactlyHalvedKeepsItsValue(string backend)
    {
        // Differences of 1 under a threshold of 1/2 have the prox 1/2, so their reflection is exactly zero.
        using var workspace = new Workspace(TestBackends.Get(backend));
        Tensor stripes = workspace.Upload(new(1, 2), [0, 1]), factor = stripes.Like(), reflection = workspace.Create(stripes.Shape, 2);
        factor.Set(1);
        var advance = new AdvanceSplit<GradientStencil>(new(0), rho: 0, step: 0.5f, relaxation: 1);
        advance.Run(reflection, factor, stripes, 1);
        advance.Run(reflection, factor, stripes, 1);

        // Now t = 1 + (1 - 1/2), whose prox is 1 and whose reflection is 1/2.
        Naive.AssertNear([0.5, -0.5], reflection[1].ToArray(), 1e-6);
    }

    /// <summary>Constants that change with the kernel's parameters are not known to the compiler.</summary>
    private static (float, float)[] MergedConstants(Type kernel) => [.. Trace(kernel, 0.375f).Intersect(Trace(kernel, 0.8125f))];

    private static List<(float, float)> Trace(Type kernel, float parameter)
    {
        TracedLane.Merges = [];
        MethodInfo formula = kernel.GetMethod(nameof(IKernel.Apply)) ?? kernel.GetMethod(nameof(IReduction.Term))!;
        formula.MakeGenericMethod(typeof(TracedLane), typeof(TracedSite)).Invoke(SelfCheck.Sample(kernel, parameter), [default(TracedSite)]);
        return TracedLane.Merges;
    }

    private readonly struct AddedGuard : IKernel
    {
        public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> => at[0] = T.MulAdd(at[1], 2f, -1f) + 1e-8f;
    }

    private readonly struct TracedSite : ISite<TracedLane>
    {
        public TracedLane this[int array] { get => default; set { } }

        public TracedLane this[int array, int component] { get => default; set { } }

        public TracedLane Near(int array, int component, int dz, int dy, int dx) => default;

        public TracedLane Position(int axis) => default;
    }

    /// <summary>What a compiler knows of a value: that it is a constant, that it is something plus a constant, or nothing.</summary>
    private readonly record struct TracedLane(float Number, bool IsConstant, bool HasSummand) : ILane<TracedLane>
    {
        public static List<(float, float)> Merges { get; set; } = [];

        public static implicit operator TracedLane(float value) => new(value, IsConstant: true, HasSummand: false);
        public static TracedLane operator +(TracedLane a, TracedLane b) => a.IsConstant && !b.IsConstant ? Sum(b, a) : Sum(a, b);
        public static TracedLane operator -(TracedLane a, TracedLane b) => a + -b;
        public static TracedLane operator *(TracedLane a, TracedLane b) => a.IsConstant && b.IsConstant ? a.Number * b.Number : default(TracedLane);
        public static TracedLane operator /(TracedLane a, TracedLane b) => default;
        public static TracedLane operator -(TracedLane a) => a with { Number = -a.Number };
        public static TracedLane MulAdd(TracedLane a, TracedLane b, TracedLane c) => a * b + c;
        public static TracedLane Sqrt(TracedLane a) => default;
        public static TracedLane Abs(TracedLane a) => default;
        public static TracedLane Floor(TracedLane a) => default;
        public static TracedLane Min(TracedLane bound, TracedLane value) => default;
        public static TracedLane Max(TracedLane bound, TracedLane value) => default;
        public static TracedLane IfLess(TracedLane a, TracedLane b, TracedLane then, TracedLane otherwise) => default;
        public static TracedLane PowerOfTwo(TracedLane n) => default;
        public static TracedLane Mantissa(TracedLane a, out TracedLane exponent) => exponent = default;

        private static TracedLane Sum(TracedLane value, TracedLane summand)
        {
            if (!summand.IsConstant)
            {
                return default;
            }

            if (value.HasSummand)
            {
                Merges.Add((value.Number, summand.Number));
            }

            return new(value.Number + summand.Number, value.IsConstant, HasSummand: !value.IsConstant);
        }
    }
}
