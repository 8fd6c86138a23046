using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>
/// (correction, z, gain, root, stiffness, bend): a <see cref="PenalisedStep"/> within the frame, with the slope and the
/// local curvature of the smooth prior. <paramref name="weight"/> is the prior's over the fit's.
/// </summary>
internal readonly struct RoughnessStep(FrameLinks links, float photons, float weight) : IKernel
{
    private const int Root = 3, Stiffness = 4, Bend = 5;

    // Inertia stays stable while the step is below 4/3 of the inverse curvature.
    private const float ShareOfCurvature = 0.75f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T z = at.Position(0), y = at.Position(1), x = at.Position(2);
        var sums = new Sums<T>(at[Root], at[Stiffness], at[Bend]);
        sums.Add(ref at, links.Back(0, z), -1, 0, 0);
        sums.Add(ref at, links.Forth(0, z), 1, 0, 0);
        sums.Add(ref at, links.Back(1, y), 0, -1, 0);
        sums.Add(ref at, links.Forth(1, y), 0, 1, 0);
        sums.Add(ref at, links.Back(2, x), 0, 0, -1);
        sums.Add(ref at, links.Forth(2, x), 0, 0, 1);

        // The chain rule from u to x. The root is zero outside the frame, where the result is not used.
        T rate = 2 * photons / T.Max(1e-6f, sums.Centre);
        float bothOrders = 1 + 2 * links.Total * Roughness.SecondOrder;
        T slope = sums.Pull * rate * weight;
        T curvature = sums.Springs * rate * rate * (weight * bothOrders * ShareOfCurvature);
        T correction = at[0], point = at[1], beyond = links.Beyond(z, y, x);
        T stepped = PenalisedStep.From(correction, point, at[2], slope, curvature, out T noCorrection);
        at[0] = T.IfLess(0f, beyond, correction, noCorrection);
        at[1] = T.IfLess(0f, beyond, point, stepped);
    }

    /// <summary>The derivative of the penalty by one pixel's u, and the stiffness of the links that hold it.</summary>
    private struct Sums<T>(T root, T stiffness, T bend) where T : unmanaged, ILane<T>
    {
        public T Pull = 0f, Springs = 0f;

        public readonly T Centre => root;

        [MethodImpl(Inline)]
        public void Add<TSite>(ref TSite at, T link, int dz, int dy, int dx) where TSite : struct, ISite<T>
        {
            T spring = link * (stiffness + at.Near(Stiffness, 0, dz, dy, dx));
            Springs += spring;
            Pull = T.MulAdd(spring * 0.5f, root - at.Near(Root, 0, dz, dy, dx), Pull);
            Pull = T.MulAdd(link, at.Near(Bend, 0, dz, dy, dx) - bend, Pull);
        }
    }
}
