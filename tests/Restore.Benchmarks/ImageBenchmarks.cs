using BenchmarkDotNet.Attributes;
using Restore.Engine.Imaging;

namespace Restore.Benchmarks;

/// <summary>The hot kernels, and an iteration of each method that restores images by default.</summary>
public class ImageBenchmarks : StepBenchmark
{
    [Params(Workload.Transform, Workload.Convolution, Workload.LambertW,
        "richardson-lucy", "accelerated-richardson-lucy", "multiplicative", "ppxa", "inertial-forward-backward", "bregman-forward-backward")]
    public string Task { get; set; } = "";

    [Params(2, 3)]
    public int Rank { get; set; }

    protected override Action Prepare(Backend backend) => Own(Workload.Of(Task, Rank == 2 ? new(2048, 2048) : new(64, 256, 256), backend)).Step;
}
