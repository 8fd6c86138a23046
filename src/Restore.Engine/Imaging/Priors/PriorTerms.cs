namespace Restore.Engine;

/// <summary>The terms of a prior in the solver's units, and its weight at each pixel.</summary>
internal sealed class PriorTerms
{
    private const int WaveletLevels = 4;

    private readonly Recipe recipe;
    private readonly Shape frame, grid, seams;
    private readonly Workspace workspace;
    private Tensor? weights;

    public PriorTerms(Recipe recipe, Observation observed)
    {
        (this.recipe, frame, grid, seams, workspace) = (recipe, observed.Frame.Size, observed.Grid, observed.Seams, observed.Data.Workspace);
        double unit = recipe.Unit, weight = recipe.Weight * unit;

        // The solver counts from the floor, and these norms from the image's zero.
        Function FromZero(Function norm) => observed.Floor == 0 ? norm : norm.WithData(-observed.Floor / unit);
        Parts = weight == 0 ? [] : recipe.Prior switch
        {
            Prior.None => [],
            Prior.Tv => [Differences(1, weight)],
            Prior.HuberTv => [Differences(1, weight, rho: recipe.Deviation / unit / 2)],
            Prior.Hessian => [Differences(2, weight)],
            Prior.Wavelet => [new(0, weight, WaveletDetails(), new Wavelet(WaveletLevels), grid)],
            Prior.L1 => [new(0, weight, FromZero(Function.L1()), LinearOperator.Identity, grid)],
            Prior.L2 => [new(0, weight * unit, FromZero(Function.SquaredL2()), LinearOperator.Identity, grid)],
            Prior.Entropy => [new(0, weight, Function.ReverseKl().WithData(Math.Max(recipe.Typical - observed.Floor, 1e-3 * recipe.Typical) / unit), LinearOperator.Identity, grid)],
            Prior.TvHessian => [Differences(1, weight / 2), Differences(2, weight / 2)],
            _ => [Differences(1, 0.8 * weight), Differences(2, 1.2 * weight)],
        };
    }

    public Part[] Parts { get; }

    /// <summary>Sets the weight to <paramref name="level"/> over the relative noise, so that dark and bright regions are smoothed alike for their noise.</summary>
    public void AdaptToNoise(DataFit fit, Tensor expected, double level = 1)
    {
        if (recipe.Adapts && weights is not null)
        {
            weights.Set(level);
            if (!recipe.InLogarithms)
            {
                fit.RelativeVariance(expected, -0.5, level, weights);
            }

            CutSeams();
        }
    }

    /// <summary>Lowers the weight where an estimate has edges: a step toward a concave penalty.</summary>
    public void AdaptToEdges(Tensor smoothed)
    {
        if (recipe.Adapts && weights is not null)
        {
            double edge = 0.4 * Math.Sqrt(recipe.Deviation * recipe.Contrast) / recipe.Unit;
            using Loan loan = smoothed.Borrow(out Tensor slope);
            new DifferenceLength<GradientStencil>(new(grid.Depth > 1 ? (float)recipe.ZScale : 0)).Run(slope, smoothed);
            new Multiply((float)(1 / edge)).Run(slope, slope, weights);
            new Raise(1, -1).Run(weights, slope, weights);
        }
    }

    private Part Differences(int order, double weight, double rho = 0)
    {
        if (weights is null && (recipe.Adapts || grid != frame))
        {
            weights = workspace.Create(grid);
            weights.Set(1);
            CutSeams();
        }

        return new(0, weight, new GroupNorm(rho, 1) { Weights = weights ?? (Field)1 }, new Derivative(order, recipe.ZScale), grid);
    }

    /// <summary>Drops the differences across the place in the margin where opposite edges of the frame meet.</summary>
    private void CutSeams()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (grid[axis] == frame[axis])
            {
                continue;
            }

            int seam = seams[axis];
            var slab = new Region(axis == 0 ? seam - 1 : 0, axis == 1 ? seam - 1 : 0, axis == 2 ? seam - 1 : 0, Shape.From(other => other == axis ? 2 : grid[other]));
            weights!.Write(slab, new float[slab.Size.Count]);
        }
    }

    private Separable WaveletDetails()
    {
        var details = new Volume(grid);
        const int Coarsest = 1 << WaveletLevels;
        for (int i = 0; i < details.Pixels.Length; i++)
        {
            details.Pixels[i] = ((i % grid.Width) | (i / grid.Width % grid.Height) | (i / grid.Width / grid.Height)) % Coarsest == 0 ? 0 : 1;
        }

        var norm = (Separable)Function.L1();
        norm.Weights = details;
        return norm;
    }
}
