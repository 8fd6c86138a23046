using System.Diagnostics;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;

namespace Restore.App.Hardware;

/// <summary>Times work on made-up data.</summary>
internal static class StepTimer
{
    private const double LeastSeconds = 0.25;

    // Too large for a processor's cache, as the jobs are for which a GPU is considered.
    private static readonly Shape Typical = new(28, 244, 244);

    /// <summary>An iteration of Richardson-Lucy on a stack, once its kernels are compiled.</summary>
    public static double OfTypicalIteration(Backend backend)
    {
        using var work = Workload.Of(MethodTable.Lucy, Typical, backend);
        work.Step();
        work.Step();
        backend.Finish();
        return MeanSeconds(work, backend);
    }

    /// <summary>The mean time of a step, in batches that double so that a GPU is seldom waited for.</summary>
    public static double MeanSeconds(Workload work, Backend backend)
    {
        var clock = Stopwatch.StartNew();
        int steps = 0;
        for (int batch = 1; clock.Elapsed.TotalSeconds < LeastSeconds; steps += batch, batch *= 2)
        {
            for (int i = 0; i < batch; i++)
            {
                work.Step();
            }

            backend.Finish();
        }

        return clock.Elapsed.TotalSeconds / steps;
    }
}
