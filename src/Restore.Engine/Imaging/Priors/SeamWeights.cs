using Restore.Engine.Imaging.Reconstructing;

namespace Restore.Engine.Imaging.Priors;

/// <summary>A prior's weight at each pixel, which drops the differences across the place in the margin where opposite edges of the frame meet.</summary>
internal static class SeamWeights
{
    /// <summary>1 everywhere else.</summary>
    public static Tensor Create(Observation observed)
    {
        Tensor weights = observed.Data.Like();
        weights.Set(1);
        Cut(weights, observed);
        return weights;
    }

    public static void Cut(Tensor weights, Observation observed)
    {
        Shape grid = observed.Grid;
        for (int axis = 0; axis < 3; axis++)
        {
            if (grid[axis] > observed.Frame.Size[axis])
            {
                int Start(int along) => along == axis ? observed.Seams[axis] - 1 : 0;
                var slab = new Region(Start(0), Start(1), Start(2), Shape.From(along => along == axis ? 2 : grid[along]));
                weights.Fill(slab, 0);
            }
        }
    }
}
