using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>The penalty of <see cref="Roughness"/> over a frame. It has no prox, and near zero no Lipschitz gradient.</summary>
/// <param name="frame">The part of the grid that it covers.</param>
/// <param name="boundary">Whether opposite edges are neighbours.</param>
/// <param name="zScale">The pixel's width over the slice spacing.</param>
/// <param name="photons">The photons in one unit of x.</param>
/// <param name="pedestal">What is added to x under the root.</param>
internal sealed class SmoothPrior(Shape frame, Boundary boundary, double zScale, double photons, double pedestal) : Function
{
    public override string Name => "smooth";

    public Shape Frame => frame;

    public float Photons => (float)photons;

    public PhotonRoot Root => new(Photons, (float)pedestal);

    /// <summary>Whether its frame takes in the slices past the data, the last of which lies just before the first.</summary>
    public bool CoversMargin { get; init; }

    public FrameLinks Links
    {
        get
        {
            float alongZ = frame.Depth > 1 ? (float)(zScale * zScale) : 0;
            bool isPeriodic = boundary == Boundary.Periodic;
            float wrapAlongZ = isPeriodic || CoversMargin ? alongZ : 0;
            return new(frame.Depth - 1, frame.Height - 1, frame.Width - 1, alongZ, wrapAlongZ, isPeriodic ? 1 : 0);
        }
    }

    public override double Value(Tensor x)
    {
        using Loan loan = x.Borrow(out Tensor root);
        Root.Run(root, x);
        return new RoughnessPenalty(Links).Over(root);
    }
}
