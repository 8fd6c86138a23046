using Restore.Engine.Imaging.Likelihoods;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing.Details;

/// <summary>
/// Puts back the targets and the thin lines that a prior took for speckle. No few neighbours can tell a road from
/// speckle, but its whole length can: the ratio of data to estimate is searched for shapes whose mean is not 1.
/// </summary>
internal sealed class DetailRecovery
{
    // What a thread holds on the host, with the margins of its planes and its detections.
    private const int ArraysPerSlice = 10;

    // So many slices of a stack for each thread keep those arrays small beside it.
    private const int SlicesPerThread = 3;

    private readonly DataFit fit;
    private readonly Tensor estimate;
    private readonly Shape frame;
    private readonly Noise noise;
    private readonly SliceSearch[] searches;

    /// <param name="fit">The data.</param>
    /// <param name="estimate">The logarithm of the image, which is corrected in place.</param>
    /// <param name="cancellation">Ends the work early.</param>
    public DetailRecovery(DataFit fit, Tensor estimate, CancellationToken cancellation)
    {
        this.fit = fit;
        this.estimate = estimate;
        frame = fit.Observed.Frame.Size;
        noise = fit.Observed.Recipe.Noise;
        int threads = estimate.Backend is CpuBackend cpu ? cpu.Workers.Count : Environment.ProcessorCount;
        searches = new SliceSearch[Math.Clamp(frame.Depth / SlicesPerThread, 1, threads)];
        for (int i = 0; i < searches.Length; i++)
        {
            searches[i] = new(frame, estimate.Workspace, cancellation);
        }
    }

    /// <summary>The most arrays of a frame's size that the search takes on the host.</summary>
    public static int HostArrays(Shape frame) => (int)Math.Ceiling((double)ArraysPerSlice / Math.Min(frame.Depth, SlicesPerThread));

    /// <summary>
    /// Bright targets go first, or every line through one would stand out. Dark ones go last, or they would cut a road
    /// into beads.
    /// </summary>
    public void RecoverAll()
    {
        Run(new PlainPass(Templates.BrightTargets(noise.Grain!), noise));
        Run(frame.Depth > 1 ? new SheetPass(noise, frame.Depth) : new PlainPass(Templates.Lines(noise.Grain!), noise));
        Run(new PlainPass(Templates.Targets(noise.Grain!), noise));
    }

    public void RaiseTargets() => Run(new GroundPass(noise));

    private void Run(DetailPass pass)
    {
        using Loan ratioLoan = estimate.Borrow(out Tensor ratio), correctionLoan = estimate.Borrow(out Tensor correction);
        fit.Observed.Likelihood.Linearise(fit, estimate, ratio, variance: correction);

        // A clipped target is a target too, and its mask is -1.
        correction.AssignProduct(fit.Observed.Mask, fit.Observed.Mask);
        default(Choose).Run(ratio, 0, correction, ratio, 0);
        correction.Set(0);
        var slices = new Slices(frame, ratio, estimate, correction);
        var job = new PassJob(pass, slices, searches);
        if (estimate.Backend is CpuBackend cpu)
        {
            cpu.Workers.Run(job, searches.Length);
        }
        else
        {
            using var workers = new Workers(searches.Length);
            workers.Run(job, searches.Length);
        }

        estimate.Add(1, correction);
    }

    private sealed class PassJob(DetailPass pass, Slices slices, SliceSearch[] searches) : IParallelJob
    {
        public void Execute(int item, int worker)
        {
            for (int z = item; z < slices.Frame.Depth; z += searches.Length)
            {
                searches[item].Correct(pass, slices, z);
            }
        }
    }
}
