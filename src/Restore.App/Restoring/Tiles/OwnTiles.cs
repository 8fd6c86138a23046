using Restore.App.Hardware;

namespace Restore.App.Restoring.Tiles;

/// <summary>What one attempt has put into a store, so that it can be taken back if the device turns out to be at fault.</summary>
internal sealed class OwnTiles(FileWork work, TileStore store, FilePlan plan)
{
    private readonly List<PlannedTile> written = [];

    public void Add(PlannedTile piece) => written.Add(piece);

    /// <summary>Clears the way for the attempt that follows an error. The tiles of other runs always stay.</summary>
    public void Withdraw(Exception error, bool isShard)
    {
        bool isShortage = error is BackendException { IsShortOfMemory: true };
        bool fallsBack = work.Placement.HasFallback && Machine.MayComeFromDevice(error);

        // A device that only lacked memory wrote sound tiles, which serve unless they bind the CPU to a size that it cannot hold.
        bool isPlanOwn = plan.Store is null && !isShard;
        bool bindsTheCpu = isPlanOwn && !plan.Memory.SuitsTheCpu;
        if (fallsBack && (!isShortage || bindsTheCpu))
        {
            written.ForEach(piece => store.Remove(piece.Volume.Time, piece.Volume.Channel, piece.Tile));
        }

        // The plan holds settings that this device chose, and tiles of a size that it could not hold.
        if ((fallsBack || isShortage) && isPlanOwn && store.IsEmpty)
        {
            store.Delete(work.Job.Output);
        }
    }
}
