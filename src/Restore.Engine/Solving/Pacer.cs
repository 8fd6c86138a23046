using Restore.Engine.Methods;
using Restore.Engine.Problems;

namespace Restore.Engine.Solving;

/// <summary>
/// Changes a method's parameters as it runs: along the user's sequences, or to balance its default steps. Each set of them is fitted
/// like the first, and so obeys the theorem. They change only so often, and after the last change that theorem holds.
/// </summary>
internal sealed class Pacer
{
    private const int FirstWindow = 10, MostBalancings = 30;
    private const double WindowShare = 0.3, MostChange = 10, MostDrift = 1e8;

    // A move this small beside the variable is rounding.
    private const double Rounding = 3e-7, LeastMoveOverRounding = 30;

    // The root of the ratio of the squared moves would balance at once, and then overshoot.
    private const double Damping = 0.25;
    private const double SharedMove = 0.3;

    private readonly Method method;
    private readonly SolverOptions options;
    private readonly Model model;
    private readonly bool balances;
    private readonly Dictionary<Tensor, Tensor> earlier = [];
    private double[] factors = [];
    private int nextBalancing, balancings;

    private Pacer(Method method, Model model, SolverOptions options, bool balances)
    {
        this.method = method;
        this.model = model;
        this.options = options;
        this.balances = balances;
    }

    /// <summary>Null if the parameters stay as they are. Refuses a sequence with a member outside the theorem.</summary>
    public static Pacer? For(Method method, Model model, SolverOptions options, Plan first)
    {
        // A longer step never allows a larger relaxation, so only those that nothing exceeds in both need a trial.
        double largest = double.NegativeInfinity;
        IEnumerable<SolverOptions> members = Enumerable.Range(0, options.SequenceLength).Select(options.At);
        foreach (SolverOptions member in members.OrderByDescending(each => each.Step).ThenByDescending(each => each.Relaxation))
        {
            Require.Positive(member.Step ?? 1, "The step");
            if (Require.Positive(member.Relaxation ?? 1, "The relaxation") > largest)
            {
                largest = member.Relaxation ?? 1;
                method.Fit(model, member);
            }
        }

        // Among sets alone, a step means nothing.
        bool hasSteps = first.MayBalance && options.LeavesSteps && !model.Parts.All(part => part.IsConstraint);
        bool balances = hasSteps && model.Scale is not null && first.Memory is not { Extrapolates: true };
        return balances || options.SequenceLength > 1 ? new(method, model, options, balances) : null;
    }

    public void Before(int n, Iteration iteration)
    {
        bool isDue = balances && n == nextBalancing && balancings <= MostBalancings;
        if ((isDue && Balance(n, iteration)) || (n > 0 && n < options.SequenceLength))
        {
            Model scaled = factors is [var factor] ? model with { Scale = model.Scale! with { Step = factor * model.Scale.Step } } : model;
            Pace pace = method.Fit(scaled, options.At(n)).Pace!;
            iteration.Retune(factors.Length > 1 ? pace with { TermSteps = [.. pace.TermSteps.Zip(factors, (step, own) => step * own)] } : pace);
        }
    }

    /// <summary>
    /// Steps are best when both sides have as far to go, and their moves over the last window stand for that, as in Applegate and others,
    /// "Practical large-scale linear programming using primal-dual hybrid gradient". False if nothing changes.
    /// </summary>
    private bool Balance(int n, Iteration iteration)
    {
        Sides[] sides = iteration.Sides();
        (double Primal, double Dual)[] moves = [.. sides.Select(side => (Moved(side.Primal), Moved(side.Dual)))];
        double noise = Rounding * Rounding * sides.SelectMany(side => side.Primal.Concat(side.Dual)).Sum(each => each.Weight * each.Variable.Dot(each.Variable));
        nextBalancing = n + Math.Max(FirstWindow, (int)(WindowShare * n));
        balancings++;
        factors = n == 0 ? Array.ConvertAll(sides, _ => 1.0) : factors;
        double primal = moves.Sum(move => move.Primal), dual = moves.Sum(move => move.Dual);
        if (n == 0 || sides.Length == 0 || !(primal + dual > LeastMoveOverRounding * noise))
        {
            return false;
        }

        // A term whose one side rests tells little, so each hears the others too.
        double shared = SharedMove / sides.Length;
        for (int i = 0; i < factors.Length; i++)
        {
            double ratio = (moves[i].Primal + shared * primal + noise) / (moves[i].Dual + shared * dual + noise);
            double change = Math.Clamp(Math.Pow(ratio, Damping), 1 / MostChange, MostChange);
            factors[i] = Math.Clamp(factors[i] * change, 1 / MostDrift, MostDrift);
        }

        return true;
    }

    /// <summary>The squared move since the last call.</summary>
    private double Moved(Weighed[] variables) => variables.Sum(each =>
    {
        Tensor before = earlier.TryGetValue(each.Variable, out Tensor? known) ? known : earlier[each.Variable] = each.Variable.Like();
        double moved = each.Weight * each.Variable.SquaredDistance(before);
        before.Set(each.Variable);
        return moved;
    });
}
