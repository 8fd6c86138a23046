namespace Restore.App.Tests;

/// <summary>A Zarr store is a folder, and yet one image.</summary>
public sealed class StoreTests : RunTest
{
    [Fact]
    public void AStoreIsOneImageAloneAndInAFolder()
    {
        Image("in/a.ome.zarr");
        Succeed($"./in/a.ome.zarr/ {Quick}");
        Assert.Equal(["a.ome.zarr", "a.restored.ome.zarr"], NamesIn("in"));
        Assert.Contains("Restored 1 of 1", Succeed($"./in -o ./out {Quick}"));
        Assert.Contains("already finished", Succeed($"./in/a.ome.zarr -o ./out/a.ome.zarr/ {Quick} --resume"));
        Image("in/a.ome.zarr", seed: 5);
        Refuse($"./in -o ./out {Quick} --resume", "another input");
    }

    [Fact]
    public void ForceReplacesOnlyAStoreThatIsApartFromTheInput()
    {
        Image("a.ome.zarr");
        Image("b.ome.zarr");
        Image("b.ome.zarr/inside.tif");
        Image("plain.ome.zarr/kept.tif");
        Refuse($"./a.ome.zarr -o ./b.ome.zarr {Quick}", "--force");
        Refuse($"./a.ome.zarr -o ./plain.ome.zarr {Quick} --force", "no Zarr store");
        Refuse($"./a.ome.zarr -o ./a.ome.zarr {Quick} --force", "never replaced");
        Refuse($"./a.ome.zarr -o ./a.ome.zarr/x.tif {Quick} --force", "never replaced");
        Refuse($"./b.ome.zarr/inside.tif -o ./b.ome.zarr {Quick} --force", "holds the input");
        Succeed($"./a.ome.zarr -o ./b.ome.zarr {Quick} --force");
        Assert.Equal([".zattrs", ".zgroup", "0", "OME"], NamesIn("b.ome.zarr"));
        Assert.Equal(["a.ome.zarr", "b.ome.zarr", "plain.ome.zarr"], NamesIn(""));
    }
}
