using ILGPU.Algorithms;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Patches;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>The patch filter as kernels. It borrows three grids, and neither copies to the host nor waits.</summary>
internal sealed class DevicePatchFilter(PatchJob job, DeviceQueue queue) : PatchFilter
{
    // Tiles that are two apart write no pixel in common, so each of two by two colours can run at once.
    private const int Colours = 4;

    private readonly PatchLattice lattice = new(job);

    public override void Run(Action<int, int>? report = null, CancellationToken cancellation = default)
    {
        // A reference's record has as many values as its cell has pixels, so the records fit a grid.
        using Loan recordsLoan = job.Pilot.Borrow(out Tensor records);
        using Loan sumsLoan = job.Pilot.Borrow(out Tensor sums);
        using Loan weightsLoan = job.Pilot.Borrow(out Tensor weights);
        sums.Set(0);
        weights.Set(0);
        Match(records);
        for (int colour = 0; colour < Colours; colour++)
        {
            cancellation.ThrowIfCancellationRequested();
            report?.Invoke(colour, Colours);
            FilterTiles(colour / 2, colour % 2, records, sums, weights);
        }

        default(WeightedMean).Run(job.Noisy, sums, weights, job.Pilot);
    }

    private void Match(Tensor records)
    {
        int across = XMath.DivRoundUp(lattice.Columns, MatchKernel.TileSide);
        MatchArguments arguments = new(DeviceStorage.Of(job.Pilot), DeviceStorage.Of(job.Variance), DeviceStorage.Of(records), lattice, across);
        queue.LaunchGroups(MatchKernel.Match, XMath.DivRoundUp(lattice.Rows, MatchKernel.TileSide) * across, arguments);
    }

    private void FilterTiles(int firstDown, int firstAcross, Tensor records, Tensor sums, Tensor weights)
    {
        int down = (XMath.DivRoundUp(lattice.Rows, StackTile.Side) + 1 - firstDown) / 2;
        int across = (XMath.DivRoundUp(lattice.Columns, StackTile.Side) + 1 - firstAcross) / 2;
        if (down * across == 0)
        {
            return;
        }

        queue.LaunchGroups(StackKernel.FilterStacks, down * across, new StackArguments
        {
            Pilot = DeviceStorage.Of(job.Pilot),
            Noisy = DeviceStorage.Of(job.Noisy),
            Records = DeviceStorage.Of(records),
            Spectrum = DeviceStorage.Of(job.NoiseSpectrum),
            Sums = DeviceStorage.Of(sums),
            Weights = DeviceStorage.Of(weights),
            Lattice = lattice,
            Taper = Eight.From(PatchRules.Taper()),
            SpectrumPitch = job.NoiseSpectrum.Pitch,
            FirstDown = firstDown,
            FirstAcross = firstAcross,
            TilesAcross = across,
        });
    }
}
