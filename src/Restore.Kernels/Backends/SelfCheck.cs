using System.Reflection;
using Restore.Kernels.Fourier;
using Restore.Kernels.Gathers;
using Restore.Kernels.Patches;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends;

/// <summary>One thing to compute on any backend, from fixed data.</summary>
internal sealed record Probe(string Name, Func<Workspace, float[]> Compute);

/// <summary>A comparison of a device with the CPU, which is made when its difference is asked for.</summary>
internal sealed record Comparison(string Name, Func<double> Difference);

/// <summary>Runs every kernel on made-up data, so that a device can be compared with the CPU.</summary>
internal static class SelfCheck
{
    /// <summary>The largest relative difference that rounding explains.</summary>
    public const double Tolerance = 2e-5;

    private const int MostComponents = 6;
    private static readonly Shape Grid = new(4, 6, 21);

    /// <summary>Convolutions that between them take every radix, Bluestein's algorithm, odd rows and lines too long for shared memory.</summary>
    public static IReadOnlyList<Probe> Convolutions { get; } =
    [
        .. new Shape[] { new(24, 70), new(6, 11, 13), new(512, 4) }
            .Select(shape => new Probe($"Convolution {shape}", workspace => Convolve(workspace, shape))),
    ];

    /// <summary>A sum long enough for many groups.</summary>
    private static Probe LongSum => new("Long sum", workspace => [(float)Noise(workspace, new(150, 200), 1, 0).Sum()]);

    public static IReadOnlyList<Probe> All { get; } =
        [.. KernelCatalogue.Kernels.Select(ProbeOf), .. Convolutions, LongSum, PatchProbe.Probe];

    private static IEnumerable<Probe> Quick =>
    [
        ProbeOf(typeof(SeparableProx<PoissonFormula>)),
        ProbeOf(typeof(AdvanceSplit<HessianStencil>)),
        LongSum,
        Convolutions[0],
        Convolutions[2],
    ];

    /// <summary>Every kernel, and then the large probes.</summary>
    public static Comparison[] Thorough(Backend device, Backend cpu) => Comparisons(All, LargeProbes.All, device, cpu, long.MaxValue);

    /// <summary>A few probes of each kind, cheap enough to run before a job. They take at most so many bytes of the device.</summary>
    public static Comparison[] BeforeAJob(Backend device, Backend cpu, long mostBytes) => Comparisons(Quick, LargeProbes.Quick, device, cpu, mostBytes);

    /// <summary>False also for a difference that is not a number.</summary>
    public static bool IsRounding(double difference) => difference <= Tolerance;

    /// <summary>The distance between two backends' results, relative to the size of the second's.</summary>
    public static double Difference(Probe probe, Backend backend, Backend reference)
    {
        using Workspace first = new(backend), second = new(reference);
        return RelativeDistance(probe.Compute(first), probe.Compute(second));
    }

    public static double RelativeDistance(ReadOnlySpan<float> found, ReadOnlySpan<float> expected)
    {
        double error = 0, size = 0;
        for (int i = 0; i < expected.Length; i++)
        {
            error += Math.Pow((double)found[i] - expected[i], 2);
            size += Math.Pow(expected[i], 2);
        }

        return error == 0 ? 0 : Math.Sqrt(error / size);
    }

    /// <summary>Values between 0.1 and 0.9, inside the domain of every formula.</summary>
    public static Tensor Noise(Workspace workspace, Shape shape, int components, int seed)
    {
        var random = new Random(seed);
        var values = new float[shape.Count * components];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = 0.1f + 0.8f * random.NextSingle();
        }

        return workspace.Upload(shape, values);
    }

    private static Comparison[] Comparisons(
        IEnumerable<Probe> small, IEnumerable<LargeProbe> large, Backend device, Backend cpu, long mostBytes) =>
    [
        .. small.Select(probe => new Comparison(probe.Name, () => Difference(probe, device, cpu))),
        .. LargeProbes.FittedTo(device, large, mostBytes).Select(probe => new Comparison(probe.Name, () => probe.Difference(device, cpu))),
    ];

    private static Probe ProbeOf(Type kernel) => new(KernelCatalogue.NameOf(kernel), workspace =>
        (float[])typeof(SelfCheck).GetMethod(KernelCatalogue.RoleOf(kernel))!
            .MakeGenericMethod(kernel).Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Sample(kernel), workspace], null)!);

    /// <summary>
    /// A kernel whose real parameters are all one number. Its whole ones are counts, axes and offsets, for which 1 is always valid.
    /// </summary>
    public static object Sample(Type type, float number = 0.375f)
    {
        if (type == typeof(float))
        {
            return number;
        }

        if (type == typeof(int))
        {
            return 1;
        }

        return type.GetConstructors() is [var constructor]
            ? constructor.Invoke([.. constructor.GetParameters().Select(parameter => Sample(parameter.ParameterType, number))])
            : Activator.CreateInstance(type)!;
    }

    private static Operand[] Operands(Workspace workspace, bool spansComponents) =>
        [.. Enumerable.Range(0, Operand.Limit).Select(seed => (Operand)Noise(workspace, Grid, spansComponents ? MostComponents : 1, seed))];

    public static float[] Map<TKernel>(TKernel kernel, Workspace workspace) where TKernel : unmanaged, IKernel
    {
        Operand[] operands = Operands(workspace, TKernel.SpansComponents);
        if (kernel is FromDual<BurgEntropy>)
        {
            operands[1].Tensor!.Set(-1, operands[1]);
        }

        kernel.Run(operands);
        return [.. operands.SelectMany(operand => operand.Tensor!.ToArray())];
    }

    public static float[] Reduce<TReduction>(TReduction reduction, Workspace workspace) where TReduction : unmanaged, IReduction =>
        [(float)reduction.Over(Operands(workspace, TReduction.SpansComponents).AsSpan(0, reduction is InnerProduct ? 3 : Operand.Limit))];

    public static float[] Gather<TGather>(TGather gather, Workspace workspace) where TGather : unmanaged, IGather
    {
        Tensor target = workspace.Create(Grid);
        target.Gather(gather, Noise(workspace, Grid, 1, 0));
        return target.ToArray();
    }

    private static float[] Convolve(Workspace workspace, Shape shape)
    {
        FourierPlan plan = workspace.Fourier(shape);
        Tensor image = Noise(workspace, shape, 1, 0), filter = Noise(workspace, shape, 1, 1);
        filter.Add(-0.5, 1);
        Tensor transfer = workspace.Create(plan.MultiplierShape, 2);
        plan.Transform(filter, transfer);
        plan.Convolve(image, transfer, conjugate: false, image);
        return image.ToArray();
    }
}
