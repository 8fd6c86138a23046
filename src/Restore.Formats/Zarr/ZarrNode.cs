namespace Restore.Formats.Zarr;

/// <summary>An array or a group, of either version of Zarr.</summary>
/// <param name="Key">Its folder in the store.</param>
/// <param name="Array">Its .zarray or zarr.json, if it is an array.</param>
/// <param name="Attributes">What its writer added.</param>
internal sealed record ZarrNode(string Key, Json Array, Json Attributes)
{
    /// <summary>OME-Zarr 0.5 has a key of its own among the attributes.</summary>
    public Json Ome => Attributes["ome"]["version"].Exists || Attributes["ome"]["multiscales"].Exists ? Attributes["ome"] : Attributes;

    public Json Multiscale => Ome["multiscales"].Items.FirstOrDefault();

    public static ZarrNode Read(ZarrStore store, string key) =>
        Find(store, key) ?? throw new InvalidDataException($"its array or group '{key}' is missing");

    public static ZarrNode? Find(ZarrStore store, string key)
    {
        Json File(string name) => store.ReadJson(ZarrStore.Join(key, name));
        if (File(ZarrStore.Node) is { Exists: true } node)
        {
            return new(key, node["node_type"].Text == "array" ? node : default, node["attributes"]);
        }

        var older = new ZarrNode(key, File(ZarrStore.Array), File(ZarrStore.Attributes));
        return older.Array.Exists || older.Attributes.Exists || File(ZarrStore.Group).Exists ? older : null;
    }
}
