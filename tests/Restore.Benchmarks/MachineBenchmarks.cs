using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using Restore.Kernels.Backends;
using Restore.Kernels.Tensors;

namespace Restore.Benchmarks;

/// <summary>The limits that the kernels are measured against.</summary>
public class BandwidthBenchmark : StepBenchmark
{
    /// <summary>Reads three arrays of 64 MiB and writes one of them back: 268 MB moved.</summary>
    protected override Action Prepare(Backend backend)
    {
        Workspace workspace = Own(new Workspace(backend));
        Tensor[] arrays = [.. Enumerable.Range(0, 3).Select(seed => SelfCheck.Noise(workspace, new(4096, 4096), 1, seed))];
        return () => arrays[0].Set(0.5, arrays[0], 1, arrays[1], 1, arrays[2]);
    }
}

public class ArithmeticBenchmark
{
    public float Factor { get; set; } = 0.5f;

    /// <summary>Ten independent chains of 512-bit multiply-adds on one core: 320 million operations.</summary>
    [Benchmark]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<float> Peak()
    {
        Vector512<float> k = Vector512.Create(Factor), a = k, b = a + k, c = b + k, d = c + k, e = d + k, f = e + k, g = f + k, h = g + k, i = h + k, j = i + k;
        for (int n = 0; n < 1_000_000; n++)
        {
            (a, b, c, d, e) = (Step(a, k), Step(b, k), Step(c, k), Step(d, k), Step(e, k));
            (f, g, h, i, j) = (Step(f, k), Step(g, k), Step(h, k), Step(i, k), Step(j, k));
        }

        return a + b + c + d + e + f + g + h + i + j;
    }

    private static Vector512<float> Step(Vector512<float> x, Vector512<float> k) => Vector512.MultiplyAddEstimate(x, k, k);
}
