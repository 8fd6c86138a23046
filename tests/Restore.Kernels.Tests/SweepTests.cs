using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

/// <summary>Sweeps and coupled filters against float64, on each of the paths that a device can take.</summary>
[Collection(TestBackends.Collection)]
public class SweepTests
{
    private static readonly Shape PsfSize = new(2, 3);

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void KernelsInASweepGiveTheSameWhetherOrNotTheyCanBeFused(string backend)
    {
        // An odd number of rows; rows for the larger tile; and rows too long for any.
        Shape[] shapes = [new(3, 5, 12), new(3, 2560), new(3, 6000)];
        foreach (Shape shape in shapes)
        {
            AssertSweeps(backend, shape, rounds: 1);
        }

        AssertSweeps(backend, shapes[0], rounds: 3);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void CouplingAddsTheAdjointsAndFiltersTheSum(string backend)
    {
        foreach (Shape shape in (Shape[])[new(5, 6, 10), new(3000, 4)])
        {
            AssertCouples(backend, shape, blurs: 1);
        }

        AssertCouples(backend, new(9, 14), blurs: 2);
    }

    private static void AssertSweeps(string backend, Shape shape, int rounds)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        float[] image = Naive.Uniform(shape.Count, 1), factors = Naive.Uniform(shape.Count, 2);
        Tensor x = workspace.Upload(shape, image), factor = workspace.Upload(shape, factors);
        FourierPlan plan = workspace.Fourier(shape);
        Tensor identity = plan.Multiplier([.. Enumerable.Repeat(1f, (int)shape.Count)]);
        plan.Load(x, plan.Shared);
        plan.Filter(plan.Shared, identity);
        plan.BeginSweep(plan.Shared);
        double[] expected = image.Wide();
        for (int round = 0; round < rounds; round++)
        {
            plan.Spare.AssignProduct(plan.Rows, factor);
            plan.Rows.Set(0.5, plan.Rows, 2, plan.Spare, 1, 0.25);
            expected = [.. expected.Zip(factors, (value, by) => 0.5 * value + 2 * value * by + 0.25)];
        }

        plan.EndSweep(plan.Shared);
        plan.Filter(plan.Shared, identity);
        plan.Store(plan.Shared, x);
        Naive.AssertNear(expected, x.ToArray(), 3e-6);
    }

    private static void AssertCouples(string backend, Shape shape, int blurs)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        FourierPlan plan = workspace.Fourier(shape);
        float[][] psfs = [.. Enumerable.Range(0, blurs).Select(seed => Naive.Uniform(PsfSize.Count, seed))];
        Tensor[] transfers = [.. psfs.Select(psf => TransferOf(psf, plan, workspace))];
        float[][] images = [.. Enumerable.Range(0, blurs + 1).Select(index => Naive.Uniform(shape.Count, 10 + index))];
        Spectrum[] parts = [.. Enumerable.Range(0, blurs + 1).Select(plan.SpectrumAt)];
        double[] sum = images[0].Wide();
        plan.Load(workspace.Upload(shape, images[0]), parts[0]);
        for (int i = 0; i < blurs; i++)
        {
            plan.Load(workspace.Upload(shape, images[i + 1]), parts[i + 1]);
            sum = [.. sum.Zip(Naive.Convolve(images[i + 1].Wide(), shape, psfs[i], PsfSize, true), (a, b) => a + b)];
        }

        plan.Couple(parts, transfers, plan.Multiplier([.. Enumerable.Repeat(0.5f, (int)shape.Count)]));
        double[] half = [.. sum.Select(value => value / 2)];
        Tensor result = workspace.Create(shape);
        for (int i = 0; i <= blurs; i++)
        {
            plan.Store(parts[i], result);
            Naive.AssertNear(i == 0 ? half : Naive.Convolve(half, shape, psfs[i - 1], PsfSize), result.ToArray(), 3e-6);
        }
    }

    private static Tensor TransferOf(float[] psf, FourierPlan plan, Workspace workspace)
    {
        var impulse = new double[plan.Shape.Count];
        impulse[0] = 1;
        float[] response = [.. Naive.Convolve(impulse, plan.Shape, psf, PsfSize).Select(value => (float)value)];
        Tensor transfer = workspace.Create(plan.MultiplierShape, 2);
        plan.Transform(workspace.Upload(plan.Shape, response), transfer);
        return transfer;
    }
}
