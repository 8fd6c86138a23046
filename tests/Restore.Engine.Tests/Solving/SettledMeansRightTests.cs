using Restore.Engine.Problems;
using Restore.Engine.Solving;

namespace Restore.Engine.Tests.Solving;

/// <summary>Problems from the whole catalogue, in units from 1e-6 to 1e6, against a float64 minimiser.</summary>
[Collection(TestBackends.Collection)]
public class SettledMeansRightTests
{
    private const double Allowed = 0.01;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 28)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AMethodThatSettlesIsAtTheMinimiserAndAutoGetsThere(int seed)
    {
        var drawn = new DrawnProblem(seed);
        Model model = drawn.Problem.Prepare();
        foreach (string method in MethodTable.All.Where(each => MethodTable.Suits(each, model)).Select(each => each.Name).Prepend("auto"))
        {
            Solution solution = Solver.Solve(drawn.Problem, new() { Method = method }, TestBackends.Get("cpu"));
            double error = Naive.Distance(solution.Images[0].Pixels, drawn.Minimiser);

            // An entropy's domain is one more constraint, which the twin does not have.
            bool isConfined = drawn.Minimiser.Min() < 0 && solution.Warnings.Any(warning => warning.Contains("keeps x", StringComparison.Ordinal));
            bool mustBeRight = method == "auto" || (solution.Stop == StopReason.Tolerance && !isConfined);
            Assert.True(error < Allowed || !mustBeRight, $"{method} ended by {solution.Stop} {error:P1} from the minimiser {drawn}");
        }
    }
}
