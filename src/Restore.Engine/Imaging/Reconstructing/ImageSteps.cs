using Restore.Engine.Functions;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>Puts a restoration's steps into the solver's units, and chooses those of PPXA.</summary>
internal static class ImageSteps
{
    private const double HastyRelaxation = 1.9;

    public static SolverOptions For(Recipe recipe, Part[] parts)
    {
        SolverOptions options = recipe.Options.Solver;
        if (options.Step is { } step)
        {
            double unit = StepUnit(recipe);
            return options with { Step = step / unit, StepUnit = unit };
        }

        if (recipe.Method != MethodTable.Ppxa || options.TermSteps is not null || parts.Length == 1)
        {
            return options;
        }

        // Longer steps sharpen edges sooner and settle later, which suits weights that are soon renewed.
        double haste = Math.Pow((double)Renewals.LongestRound / Renewals.Of(recipe.Options).Round, 0.6);
        bool relaxesMore = recipe.Options.Renewals is not null && options is { Relaxation: null, Memory: null };
        return options with { TermSteps = Balanced(recipe.Likelihood, parts, haste), Relaxation = relaxesMore ? HastyRelaxation : options.Relaxation };
    }

    /// <summary>A step has the units of the entropy's distance: squared for the Euclidean one, none for Burg's.</summary>
    private static double StepUnit(Recipe recipe)
    {
        double unit = recipe.Likelihood.Unit;
        if (recipe.BregmanEntropy == Entropy.Burg)
        {
            return 1;
        }

        return recipe.BregmanEntropy == Entropy.Shannon ? unit : unit * unit;
    }

    /// <summary>
    /// Each term converges best with its own step. A prior's threshold should be near the size of the
    /// differences that it shrinks, and the fit's step between that and the inverse of its curvature.
    /// The factors change how fast the minimum is reached, and not where it lies.
    /// </summary>
    private static double[] Balanced(Likelihood likelihood, Part[] parts, double haste)
    {
        double fit = likelihood.InverseCurvature / parts[0].Weight;
        double threshold = 0.2 * haste * likelihood.Peakedness * likelihood.Contrast / likelihood.Unit;
        double prior = parts[1] switch
        {
            { F: Indicator } => 100 * fit,
            { L.IsIdentity: true, Whole.Curvature: { } curvature } => 1 / curvature,
            var part => threshold / part.Weight,
        };
        prior = Math.Clamp(prior, 1e-3 * fit, 1e6 * fit);
        double data = 1.5 * Math.Sqrt(fit * prior);
        return [data, .. parts[1..].Select(part => part.F is Indicator || part.L is Derivative { Order: 2 } ? 2 * prior : prior)];
    }
}
