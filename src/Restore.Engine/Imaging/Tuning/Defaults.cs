using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Methods;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>The method and the prior, where the options leave them open.</summary>
internal static class Defaults
{
    /// <summary>Whether nothing in the options ties the run to a method or a prior.</summary>
    public static bool AreAllOpen(RestoreOptions options) =>
        options is { Prior: null, Weight: null, Renewals: null, Fidelity: Fidelity.Likelihood, Solver: { Method: null or "auto", Given: Takes.Nothing } };

    /// <summary>What the options themselves imply, before any look at the image.</summary>
    public static RestoreOptions Filled(RestoreOptions options, Shape shape)
    {
        string method = MethodOf(options);
        Prior prior = options.Prior ?? PriorOf(method, options);
        if (options is { Prior: null, Weight: null, VaryingPsf: null } && prior == Prior.Adaptive && Refinement.Fits(shape))
        {
            prior = Prior.Collaborative;
        }

        return options with { Prior = prior, Solver = options.Solver with { Method = method } };
    }

    /// <summary>The best prior that a method can take.</summary>
    public static Prior PriorOf(string method, RestoreOptions options) => method switch
    {
        MethodTable.Lucy or MethodTable.FastLucy => options.Weight > 0
            ? throw new InvalidInputException($"{method} has no prior for --weight to weigh. Leave it out, or use --method multiplicative.")
            : Prior.None,
        MethodTable.Multiplicative => Prior.Smooth,
        "douglas-rachford" or "peaceman-rachford" or "proximal-point" or "bregman-proximal-point" => Prior.L2,
        _ when method.EndsWith("forward-backward", StringComparison.Ordinal) => Prior.HuberTv,
        _ => options.Fidelity == Fidelity.Likelihood && method == MethodTable.Ppxa ? Prior.Adaptive : Prior.TvHessian,
    };

    private static string MethodOf(RestoreOptions options) => options switch
    {
        { Solver.Method: { } named and not "auto" } => named,
        { Prior: Prior.Smooth or Prior.Stars } => MethodTable.Multiplicative,
        { Solver.Entropy: not null } => "bregman-forward-backward",
        { Solver.Activation: not null } => "primal-dual",
        { Prior: Prior.None, Fidelity: Fidelity.Likelihood, Solver.Given: Takes.Nothing } => MethodTable.FastLucy,
        _ => MethodTable.Ppxa,
    };
}
