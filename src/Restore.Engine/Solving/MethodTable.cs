using Restore.Engine.Methods;
using Restore.Engine.Methods.PoissonSteps;
using Restore.Engine.Methods.PrimalDualSplitting;
using Restore.Engine.Problems;

namespace Restore.Engine.Solving;

/// <summary>A method: its name, its parameters, and how it fits itself to a problem.</summary>
internal sealed record Method(string Name, Takes Takes, Func<Model, SolverOptions, Plan> Fit);

/// <summary>Every method by name.</summary>
internal static class MethodTable
{
    public const string Ppxa = "ppxa";
    public const string Lucy = "richardson-lucy";
    public const string FastLucy = "accelerated-richardson-lucy";
    public const string Multiplicative = "multiplicative";

    public static IReadOnlyList<Method> All { get; } =
    [
        new("forward-backward", Takes.Core | Takes.Activation, ForwardBackward.Fit),
        new("inertial-forward-backward", Takes.Step | Takes.Memory | Takes.Activation, InertialForwardBackward.Fit),
        new("variable-metric-forward-backward", Takes.Core | Takes.Activation | Takes.Metric | Takes.Metrics, VariableMetricForwardBackward.Fit),
        new("bregman-forward-backward", Takes.Step | Takes.Entropy | Takes.Activation, BregmanForwardBackward.Fit),
        new(Lucy, Takes.Nothing, (model, _) => RichardsonLucy.Fit(model, accelerated: false)),
        new(FastLucy, Takes.Nothing, (model, _) => RichardsonLucy.Fit(model, accelerated: true)),
        new(Multiplicative, Takes.Nothing, Methods.PoissonSteps.Multiplicative.Fit),
        new("proximal-point", Takes.Core, ProximalPoint.Fit),
        new("bregman-proximal-point", Takes.Step | Takes.Entropy | Takes.Metric | Takes.Metrics, ProximalPoint.FitBregman),
        new("douglas-rachford", Takes.Core, DouglasRachford.Fit),
        new("peaceman-rachford", Takes.Step | Takes.Memory, DouglasRachford.FitPeaceman),
        new(Ppxa, Takes.Core | Takes.TermSteps, Methods.FullyProximal.Ppxa.Fit),
        new("forward-backward-forward", Takes.Core | Takes.Activation, ForwardBackwardForward.Fit),
        new("primal-dual", Takes.Core | Takes.Activation | Takes.TermSteps | Takes.Metric, PrimalDual.Fit),
        new("projective", Takes.Core | Takes.Activation | Takes.TermSteps | Takes.Errors, Projective.Fit),
        new("bregman-projective", Takes.Step | Takes.Relaxation | Takes.Entropy | Takes.TermSteps | Takes.Errors, BregmanProjective.Fit),
        new("bregman-haugazeau", Takes.Step | Takes.Entropy | Takes.TermSteps | Takes.Errors, BregmanHaugazeau.Fit),
        new("cyclic-projections", Takes.Relaxation | Takes.Memory | Takes.Entropy | Takes.Metric | Takes.Metrics, Projections.FitCyclic),
        new("parallel-projections", Takes.Core | Takes.BlockSize, Projections.FitParallel),
        new("subgradient-projection", Takes.Core | Takes.Minimum, SubgradientProjection.Fit),
    ];

    public static Method Named(string name) => All.FirstOrDefault(method => method.Name == name)
        ?? throw new InvalidInputException($"'{name}' is not a method. Use auto, or one of: {Names(All)}.");

    /// <summary>Fits the named method, or else the first of the dependable ones that takes the problem and the options.</summary>
    public static Plan Fit(Model model, SolverOptions options)
    {
        if (options.Iterations < 0)
        {
            throw new InvalidInputException("The number of iterations cannot be negative.");
        }

        if (options.TermSteps is { } steps && steps.Count != model.Parts.Length)
        {
            throw new InvalidInputException($"There must be one step for each of the {model.Parts.Length} terms; 0 keeps the default.");
        }

        CheckSequences(options);
        if (options.Entropy?.Unknowns is { } count && count != model.Unknowns)
        {
            throw new InvalidInputException($"There are {count} entropies for {model.Unknowns} unknown(s). Give one for all, or one for each.");
        }

        Method method = options.Method is null or "auto" ? Choose(model, options) : Named(options.Method);
        Takes foreign = options.Given & ~method.Takes;
        if (foreign != Takes.Nothing)
        {
            string parameter = foreign.ToString().ToLowerInvariant();
            string takers = Names(All.Where(other => other.Takes.HasFlag(foreign)));
            throw new InvalidInputException($"{method.Name} has no {parameter} to set. These do: {takers}.");
        }

        try
        {
            return Fit(method, model, options);
        }
        catch (UnsuitedException error)
        {
            string suited = Names(All.Where(other => Suits(other, model)));
            throw new InvalidInputException($"{method.Name} cannot take this problem: {error.Message}. These can: {suited}.");
        }
    }

    public static Plan Fit(Method method, Model model, SolverOptions options)
    {
        Plan plan = method.Fit(model, options.At(0)) with { Method = method.Name };
        return Pacer.For(method, model, options, plan) is { } pacer ? plan with { Schedule = pacer.Before } : plan;
    }

    public static void CheckSequences(SolverOptions options)
    {
        (object? Single, int? Count)[] pairs =
            [(options.Step, options.Steps?.Count), (options.Relaxation, options.Relaxations?.Count), (options.Metric, options.Metrics?.Count)];
        if (pairs.Any(pair => pair is (not null, not null) or (_, 0)))
        {
            throw new InvalidInputException("A sequence of steps, relaxations or metrics takes the place of the single one, and cannot be empty.");
        }
    }

    public static bool Suits(Method method, Model model)
    {
        try
        {
            _ = method.Fit(model, new());
            return true;
        }
        catch (UnsuitedException)
        {
            return false;
        }
    }

    private static Method Choose(Model model, SolverOptions options)
    {
        string[] first = Methods.FullyProximal.Ppxa.SolvesByFourier(model)
            ? ["douglas-rachford", Ppxa, "primal-dual"]
            : ["douglas-rachford", "primal-dual", "inertial-forward-backward"];
        return first.Select(Named).Concat(All).FirstOrDefault(method => method.Takes.HasFlag(options.Given) && Suits(method, model))
            ?? throw new InvalidInputException("No method takes both this problem and these options. Name one to learn why.");
    }

    private static string Names(IEnumerable<Method> methods) =>
        string.Join(", ", methods.Select(method => method.Name).DefaultIfEmpty("none"));
}
