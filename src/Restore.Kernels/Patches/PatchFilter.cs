using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Backends.Cpu.Patches;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Backends.Ilgpu.Patches;

namespace Restore.Kernels.Patches;

/// <summary>The images of a patch filter, on one grid.</summary>
/// <param name="Pilot">An estimate, on which patches are matched and judged.</param>
/// <param name="Noisy">What is filtered. It is overwritten: by the result within the frame, and by the pilot beyond.</param>
/// <param name="Variance">The noise's variance at each pixel.</param>
/// <param name="NoiseSpectrum">The relative variance of each cosine coefficient, laid out as in a <see cref="Patch"/>.</param>
/// <param name="Frame">The part of the grid that is filtered: a picture of at least two patches each way.</param>
/// <param name="SkipsHalf">Whether to take every other reference, which costs about 0.03 dB.</param>
internal sealed record PatchJob(Tensor Pilot, Tensor Noisy, Tensor Variance, Tensor NoiseSpectrum, Shape Frame, bool SkipsHalf)
{
    public Shape Lattice => PatchRules.OnLattice(Frame);
}

/// <summary>
/// Stacks similar patches, transforms each stack in three dimensions, and keeps of each coefficient of the noisy
/// image the share that the pilot's coefficient says is signal.
/// </summary>
internal abstract class PatchFilter
{
    public static PatchFilter For(PatchJob job) => job.Pilot.Backend is IlgpuBackend device
        ? new DevicePatchFilter(job, device.Queue)
        : new CpuPatchFilter(job, ((CpuBackend)job.Pilot.Backend).Workers);

    /// <param name="report">Told how many passes are done, and of how many.</param>
    /// <param name="cancellation">Ends the work early.</param>
    public abstract void Run(Action<int, int>? report = null, CancellationToken cancellation = default);
}
