using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>
/// Minimises |h * k - g|^2 + ridge |k|^2 over kernels k &gt;= 0 of one size, by inertial forward-backward. It needs only the
/// correlations of h and g at short lags, so it runs on a grid of twice that size, however large the picture.
/// </summary>
internal sealed class KernelFit
{
    private const float InertiaDelay = 3;

    private readonly Shape size;
    private readonly FourierPlan plan;
    private readonly Tensor descent, pull, ceiling, kernel, next, ahead;

    public KernelFit(Workspace workspace, Shape size)
    {
        this.size = size;
        plan = workspace.Fourier(FastSizes.AtLeast(Lags));
        descent = workspace.Create(plan.MultiplierShape);
        pull = workspace.Create(plan.Shape);
        ceiling = pull.Like();
        kernel = pull.Like();
        next = pull.Like();
        ahead = pull.Like();
        ceiling.Fill(Region.All(size), LaneMath.Huge);
    }

    /// <summary>The size that holds every difference between two taps.</summary>
    public Shape Lags => new(2 * size.Height - 1, 2 * size.Width - 1);

    /// <summary>The kernel, scaled to sum to 1. It is the start if there are no edges.</summary>
    /// <param name="own">The correlation of h with itself, at <see cref="Lags"/>.</param>
    /// <param name="mixed">That of h with g, at the kernel's taps.</param>
    /// <param name="start">The last kernel.</param>
    /// <param name="ridge">Its weight.</param>
    /// <param name="steps">How many.</param>
    public Volume Solve(Volume own, Volume mixed, Volume start, double ridge, int steps)
    {
        next.Set(0);
        next.Write(new(0, plan.Shape.Height - size.Height + 1, plan.Shape.Width - size.Width + 1, Lags), own.Pixels);
        plan.Transform(next, descent);

        // A gradient step is then a convolution, plus a constant pull.
        double largest = descent.ToArray().Where(float.IsFinite).Max() + ridge;
        descent.Set(-1 / largest, descent, 1 - ridge / largest, 1);
        pull.Write(Region.All(size), mixed.Pixels);
        kernel.Set(0);
        kernel.Write(Region.All(size), start.Pixels);
        ahead.Set(kernel);
        plan.Load(ahead, plan.Shared);
        for (int step = 0; step < steps; step++)
        {
            float inertia = step / (step + InertiaDelay);
            plan.Filter(plan.Shared, descent);
            plan.BeginSweep(plan.Shared);
            next.Set(1, plan.Rows, 1 / largest, pull);
            default(Clip).Run(next, next, 0, ceiling);
            plan.Rows.Set(1 + inertia, next, -inertia, kernel);
            kernel.Set(next);
            plan.EndSweep(plan.Shared);
        }

        var found = new Volume(size);
        kernel.Read(Region.All(size), found.Pixels);
        return PsfGrid.Sum(found) is > 0 and < double.PositiveInfinity ? PsfGrid.Normalise(found) : start;
    }
}
