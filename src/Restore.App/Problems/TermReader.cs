namespace Restore.App.Problems;

/// <summary>Reads the functions, sets and operators of a problem file.</summary>
internal sealed class TermReader(ProblemArrays arrays, IReadOnlyList<string> unknowns)
{
    /// <summary>Each function, with the keys that it takes beside those of every term.</summary>
    public static IReadOnlyDictionary<string, string[]> Functions { get; } = new Dictionary<string, string[]>
    {
        ["l1"] = [],
        ["l2"] = [],
        ["squared-l2"] = [],
        ["l21"] = [],
        ["huber-l21"] = ["rho"],
        ["huber"] = ["rho"],
        ["log"] = ["omega"],
        ["vapnik"] = ["epsilon"],
        ["power"] = ["p"],
        ["poisson"] = ["background"],
        ["reverse-kl"] = [],
        ["burg"] = [],
        ["log-gamma"] = [],
        ["entropy"] = ["of"],
        ["indicator"] = ["set"],
        ["distance"] = ["set", "penalty", "per-pixel", "rho", "omega", "epsilon"],
        ["generalised-huber"] = ["set"],
    };

    private static readonly string[] Common = ["function", "weight", "operator", "data", "parallel-sum"];

    /// <summary>The term, to be finished once the problem's shape is known.</summary>
    public Func<Term> Read(ProblemNode node)
    {
        Function function = FunctionOf(node);
        if (node.Find("parallel-sum") is { } conjugate)
        {
            conjugate.Only(["function", "weight", .. Functions.Values.SelectMany(keys => keys).Distinct()]);
            function = conjugate.Within(() => Function.ParallelSum(function, FunctionOf(conjugate), WeightOf(conjugate)));
        }

        double weight = WeightOf(node);
        LinearOperator? map = node.Find("operator") is { } link ? OperatorOf(link) : null;
        Func<Volume>? data = node.Find("data") is { } observed ? arrays.ImageOrNumber(observed) : null;
        if (node.Find("data") is { IsText: true } file)
        {
            arrays.Observations.Add((file.Text(), data!()));
        }

        return () => new(function, weight, map, data?.Invoke());
    }

    private static double WeightOf(ProblemNode node) =>
        node.Find("weight") is { } given ? given.Within(() => Require.Positive(given.Number(), "the weight")) : 1;

    private Function FunctionOf(ProblemNode node)
    {
        string name = node.Only([.. Common, .. Functions.Values.SelectMany(keys => keys).Distinct()])["function"].Text();
        string[] own = Functions.GetValueOrDefault(name)
            ?? throw node["function"].Error($"\"{name}\" is not a function. Use {string.Join(", ", Functions.Keys)}");
        node.Only([.. Common, .. own]);
        return node.Within(() => FunctionOf(name, node));
    }

    private Function FunctionOf(string name, ProblemNode node) => name switch
    {
        "l1" => Function.L1(),
        "l2" => Function.L2(),
        "squared-l2" => Function.SquaredL2(),
        "l21" => Function.L21(),
        "huber-l21" => Function.HuberL21(node["rho"].Number()),
        "huber" => Function.Huber(node["rho"].Number()),
        "log" => Function.LogPenalty(node["omega"].Number()),
        "vapnik" => Function.Vapnik(node["epsilon"].Number()),
        "power" => Function.Power(node["p"].Number()),
        "poisson" => node.Find("background") is not { } background ? Function.Poisson()
            : background.IsNumber ? Function.Poisson(background.Number()) : Function.Poisson(arrays.Image(background)),
        "reverse-kl" => Function.ReverseKl(),
        "burg" => Function.Burg(),
        "log-gamma" => Function.LogGamma(),
        "entropy" => Function.Of(Entropy.Named(node.Find("of")?.Text() ?? "shannon")),
        "indicator" => Function.Indicator(SetOf(node["set"])),
        "generalised-huber" => Function.GeneralisedHuber(SetOf(node["set"])),
        _ => Function.Distance(SetOf(node["set"]), PenaltyOf(node), node.Find("per-pixel")?.Truth() ?? false),
    };

    private Function PenaltyOf(ProblemNode node)
    {
        string name = (node.Find("penalty")?.Text() ?? "linear") switch
        {
            "linear" => "l1",
            "squared" => "squared-l2",
            var known and ("huber" or "log" or "vapnik") => known,
            var other => throw node["penalty"].Error($"\"{other}\" is not a penalty. Use linear, squared, huber, log or vapnik"),
        };
        return FunctionOf(name, node.Only([.. Common, "set", "penalty", "per-pixel", .. Functions[name]]));
    }

    private ConvexSet SetOf(ProblemNode node)
    {
        (string kind, ProblemNode value) = node.OneOf("box", "ball", "half-space", "hyperplane", "pixels", "spectrum");
        Volume? Optional(string key) => value.Find(key) is { } file ? arrays.Image(file) : null;
        return value.Within(() => kind switch
        {
            "box" => BoxOf(value),
            "ball" => ConvexSet.Ball(value.Only("radius", "centre")["radius"].Number(), Optional("centre")),
            "half-space" => ConvexSet.HalfSpace(value.Only("bound", "normal")["bound"].Number(), Optional("normal")),
            "hyperplane" => ConvexSet.Hyperplane(value.Only("value", "normal")["value"].Number(), Optional("normal")),
            "pixels" => ConvexSet.KnownPixels(arrays.Image(value.Only("of", "mask")["of"]), arrays.Image(value["mask"])),
            _ => ConvexSet.KnownSpectrum(arrays.Image(value.Only("of", "mask")["of"]), arrays.Image(value["mask"])),
        });
    }

    private static ConvexSet BoxOf(ProblemNode node)
    {
        if (node.Items() is not [var lower, var upper])
        {
            throw node.Error("a box is [lower, upper], with null for no bound");
        }

        double least = lower.IsNull ? double.NegativeInfinity : lower.Number();
        double most = upper.IsNull ? double.PositiveInfinity : upper.Number();
        return ConvexSet.Box(least, most);
    }

    /// <summary>A list is a composition, in the order of application.</summary>
    private LinearOperator OperatorOf(ProblemNode node)
    {
        if (node.IsList)
        {
            return node.Items().Select(OperatorOf).Aggregate(LinearOperator.Identity, (first, second) => first.Then(second));
        }

        if (node.IsText)
        {
            return node.Text() switch
            {
                "identity" => LinearOperator.Identity,
                "gradient" => LinearOperator.Gradient(),
                "hessian" => LinearOperator.Hessian(),
                "wavelet" => LinearOperator.Wavelet(),
                var other => throw node.Error($"\"{other}\" is not an operator. Use identity, gradient, hessian, wavelet, or an object with blur, mask, wavelet, unknown or sum"),
            };
        }

        (string kind, ProblemNode value) = node.OneOf("blur", "mask", "wavelet", "unknown", "sum");
        return value.Within(() => kind switch
        {
            "blur" => LinearOperator.Blur(arrays.Psf(value)),
            "mask" => LinearOperator.Mask(arrays.Image(value)),
            "wavelet" => LinearOperator.Wavelet(value.Whole()),
            "sum" => LinearOperator.Sum(value.Items().Select(OperatorOf)),
            _ => unknowns.ToList().IndexOf(value.Text()) is >= 0 and int index
                ? LinearOperator.Unknown(index)
                : throw value.Error($"\"{value.Text()}\" is not among the \"unknowns\""),
        });
    }
}
