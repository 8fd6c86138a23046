using System.CommandLine;
using Restore.App.Terminal;
using Restore.Engine.Methods;
using Restore.Engine.Solving;

namespace Restore.App.Options;

/// <summary>The method and its parameters, for run, solve and compare.</summary>
internal sealed class SolverFlags : Flags
{
    private readonly Option<string>? method;
    private readonly Option<string> iterations, tolerance, step, relaxation, memory, activation, entropy;

    public SolverFlags(Command command, bool withMethod = true) : base(command)
    {
        method = withMethod ? Text("--method", "NAME", $"auto, or one of: {string.Join(", ", Solver.Methods)}.") : null;
        iterations = Text("--iterations", "N", "The most iterations.");
        tolerance = Text("--tolerance", "T", "Stop earlier at this relative change per iteration; 0 for never.");
        step = Text("--step", "GAMMA", "The step. A value outside the method's theorem is refused.");
        relaxation = Text("--relaxation", "LAMBDA", "The relaxation.");
        memory = Text("--memory", "RULE", "none, mean:0.7,0.3, inertial:3, inertial:0.5,0.2, anderson:5 or convex-anderson:5.");
        activation = Text("--activation", "proximal|explicit", "Whether smooth terms are used by their prox or their gradient.");
        entropy = Text("--entropy", "NAME", "The distance of a Bregman method: shannon, burg, fermi-dirac, hellinger or euclidean. shannon+burg gives each unknown its own.");
    }

    /// <summary>Sets one parameter from its name and text, as the options, --methods and problem files write them.</summary>
    public static SolverOptions With(SolverOptions options, string name, string text) => name switch
    {
        "step" => options with { Step = Require.Positive(Number(text, "--step"), "--step"), Steps = null },
        "relaxation" => options with { Relaxation = Require.Positive(Number(text, "--relaxation"), "--relaxation"), Relaxations = null },
        "memory" => options with { Memory = MemoryRule.Parse(text) },
        "activation" => options with { Activation = EnumNames.Parse<Activation>(text, "--activation") },
        "entropy" => options with { Entropy = Entropy.Named(text) },
        _ => throw new InvalidInputException($"'{name}' is not a parameter of a method. Use step, relaxation, memory, activation or entropy."),
    };

    /// <summary>As it was typed, since it may be the label of a problem file's entry.</summary>
    public string? Method(CommandContext context) => method is null ? null : context.Parsed.GetValue(method);

    /// <summary>Only compare, which has no --method, can run a method both ways.</summary>
    public bool WantsBothActivations(CommandContext context) => method is null && context.Get(activation) == "both";

    /// <summary>The options given, over <paramref name="defaults"/>. With <paramref name="only"/>, parameters that a method lacks are left out.</summary>
    public SolverOptions Read(CommandContext context, SolverOptions? defaults = null, Takes? only = null)
    {
        SolverOptions options = defaults ?? new() { Method = Method(context)?.ToLowerInvariant() };
        if (options.Method is not (null or "auto"))
        {
            MethodTable.Named(options.Method);
        }

        options = options with
        {
            Iterations = Count(context, iterations) ?? options.Iterations,
            Tolerance = Number(context, tolerance) is { } given ? Require.NotNegative(given, "--tolerance") : options.Tolerance,
        };
        foreach (Option<string> option in (Option<string>[])[step, relaxation, memory, activation, entropy])
        {
            if (context.Get(option) is not { } text || (option == activation && WantsBothActivations(context)))
            {
                continue;
            }

            string name = option.Name["--".Length..];
            bool isTaken = only is null || only.Value.HasFlag(With(new(), name, text).Given);
            if (isTaken)
            {
                options = With(options, name, text);
            }
        }

        return options;
    }
}
