namespace Restore.Formats.Zarr;

/// <summary>Finds a store's images: itself, the fields of a plate, the series of bioformats2raw, or a plain group's arrays.</summary>
internal sealed class ZarrSeries(ZarrStore store, Action<string> warn)
{
    public const string OmeGroup = "OME";

    private const int DeepestGroup = 8;

    private readonly HashSet<string> visited = [];

    /// <summary>The keys of the images, in the order of --series.</summary>
    public string[] Keys(ZarrNode root) => [.. Below(root, DeepestGroup)];

    /// <summary>The keys in the order of the images of the store's OME-XML; empty where it does not list them.</summary>
    public string[] ListedKeys() =>
        [.. ZarrNode.Find(store, OmeGroup)?.Ome["series"].Items.Select(path => ZarrStore.Below("", path.Text)) ?? []];

    private IEnumerable<string> Below(ZarrNode node, int depthLeft)
    {
        if (node.Array.Exists || node.Multiscale.Exists)
        {
            return [node.Key];
        }

        if (depthLeft == 0)
        {
            return [];
        }

        return Members(node).Where(member => visited.Add(member.Key)).SelectMany(member => Below(member, depthLeft - 1));
    }

    private IEnumerable<ZarrNode> Members(ZarrNode group)
    {
        Json[] parts = group.Ome["plate"]["wells"].Or(group.Ome["well"]["images"]).Items;
        string[] named = [.. parts.Select(part => ZarrStore.Below(group.Key, part["path"].Text))];
        if (named.Length == 0 && group.Key.Length == 0)
        {
            named = ListedKeys();
        }

        if (named.Length > 0)
        {
            return named.Distinct().Select(Named).OfType<ZarrNode>();
        }

        return store.Entries(group.Key)
            .Where(entry => entry is DirectoryInfo { Name: not ("labels" or OmeGroup) })
            .Select(entry => ZarrNode.Find(store, ZarrStore.Join(group.Key, entry.Name)))
            .OfType<ZarrNode>();
    }

    private ZarrNode? Named(string key)
    {
        ZarrNode? node = ZarrNode.Find(store, key);
        if (node is null)
        {
            warn($"it lists {key}, which is missing, and is not counted among its images.");
        }

        return node;
    }
}
