namespace Restore.Engine;

/// <summary>Puts a restoration's steps into the solver's units, and chooses those of PPXA.</summary>
internal static class ImageSteps
{
    public static SolverOptions For(Recipe recipe, Part[] parts)
    {
        SolverOptions options = recipe.Options.Solver;
        if (options.Step is { } step)
        {
            // A step has the units of the entropy's distance: squared for the Euclidean one, none for Burg's.
            Entropy entropy = !recipe.IsBregman ? Entropy.Euclidean : options.Entropy ?? (recipe.Options.Fidelity == Fidelity.Burg ? Entropy.Burg : Entropy.Shannon);
            double unit = recipe.InLogarithms || entropy == Entropy.Burg ? 1 : entropy == Entropy.Shannon ? recipe.Scale : recipe.Scale * recipe.Scale;
            return options with { Step = step / unit, StepUnit = unit };
        }

        return recipe.Method == MethodTable.Ppxa && options.TermSteps is null && parts.Length > 1 ? options with { TermSteps = Balanced(recipe, parts) } : options;
    }

    /// <summary>
    /// Each term converges best with its own step. A prior's threshold should be near the size of the
    /// differences that it shrinks, and the fit's step between that and the inverse of its curvature.
    /// The factors change how fast the minimum is reached, and not where it lies.
    /// </summary>
    private static double[] Balanced(Recipe recipe, Part[] parts)
    {
        double typical = (recipe.Typical + recipe.ReadShift) / recipe.Scale;
        double fit = 1 / parts[0].Weight * (recipe.Options.Fidelity, recipe.Noise.Model) switch
        {
            _ when recipe.InLogarithms => 1,
            (Fidelity.Burg, _) or (Fidelity.Likelihood, NoiseModel.Gamma) => typical * typical,
            (Fidelity.Likelihood, NoiseModel.Gaussian) => 0.5,
            _ => typical,
        };
        double threshold = 0.2 * recipe.Peakedness * recipe.Contrast / recipe.Unit;
        double prior = parts[1].F is Indicator ? 100 * fit : parts[1].Whole.Curvature is { } curvature && parts[1].L.IsIdentity ? 1 / curvature : threshold / parts[1].Weight;
        prior = Math.Clamp(prior, 1e-3 * fit, 1e6 * fit);
        double data = 1.5 * Math.Sqrt(fit * prior);
        return [.. parts.Select(part => part.Index == 0 ? data : part.F is Indicator || part.L is Derivative { Order: 2 } ? 2 * prior : prior)];
    }
}
