using BenchmarkDotNet.Attributes;
using Restore.Engine.Solving;

namespace Restore.Benchmarks;

/// <summary>An iteration of every method, each on a problem of 512 x 512 that it can take.</summary>
public class MethodBenchmarks : StepBenchmark
{
    public static IEnumerable<string> Methods => Solver.Methods;

    [ParamsSource(nameof(Methods))]
    public string Method { get; set; } = "";

    protected override Action Prepare(Backend backend) =>
        Own(new Attempt(Engine.Tests.SampleProblems.For(Method, new(512, 512)), new() { Method = Method }, backend)).Driver.Step;
}
