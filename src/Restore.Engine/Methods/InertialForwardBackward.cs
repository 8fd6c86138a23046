using Restore.Engine.Functions;
using Restore.Engine.Inertia;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Engine.Methods;

/// <summary>
/// The forward-backward step from z = x_n + (n - 1) / (n + alpha) (x_n - x_n-1): Glaudin (5.72).
/// Where the gradient has no Lipschitz constant, the step is found by backtracking.
/// </summary>
internal sealed class InertialForwardBackward(SmoothSplit split, double step, Tensor x) : Iteration
{
    private const double DefaultAlpha = 3;

    private readonly Tensor z = x.Like();
    private readonly Tensor slope = x.Like();
    private readonly Tensor nextSlope = x.Like();

    public override Tensor Estimate => x;

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Explicit, joined => joined.HasProx).KeptInDomain(Entropy.Euclidean);
        MemoryRule memory = options.Memory ?? MemoryRule.Inertial(DefaultAlpha);
        memory = memory is InertialRule inertial ? inertial.Unguarded : memory;
        if (double.IsInfinity(split.Beta))
        {
            double first = Require.Positive(options.Step ?? model.NaturalStep, "The step");
            return new(start => new InertialForwardBackward(split, first, start), memory)
            {
                Entropy = Backtracking.Domain(split),
                Pace = new(first),
                Conditions = split.Conditions,
            };
        }

        double preferred = split.Beta > 0 ? 1 / split.Beta : model.NaturalStep;
        double step = options.StepWithin(preferred, 1 / split.Beta, inclusive: true, "with inertia");
        return ForwardBackward.Of(split, new(step), memory);
    }

    public override void Retune(Pace next) => step = next.Step;

    public override void Advance(int n)
    {
        // Inertia may have left the constraints, outside which a likelihood is not defined.
        (split.F as Constrained)?.Project(x);
        z.Set(x);
        split.G.Gradient(z, slope);
        for (int trial = 1; ; trial++)
        {
            x.Set(1, z, -step, slope);
            split.F.Prox(x, step, x);
            split.G.Gradient(x, nextSlope);
            double bend = default(InnerProduct).Over(x, nextSlope, z, slope);
            double room = x.SquaredDistance(z) / 2;
            bool accepted = Backtracking.Accepts(bend, room, ref step, x, z);
            if (accepted)
            {
                return;
            }

            step = Backtracking.Shorter(step, trial);
        }
    }
}
