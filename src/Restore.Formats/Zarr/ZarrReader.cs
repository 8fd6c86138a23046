using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Zarr;

/// <summary>An array of Zarr 2 or 3, or the finest level of an image of OME-Zarr.</summary>
internal sealed class ZarrReader : ImageReader
{
    /// <summary>The attribute that holds our provenance.</summary>
    public const string ProvenanceKey = "restore";

    private readonly ChunkedArray array;

    public ZarrReader(InputFile folder, ReadOptions options) : base(folder)
    {
        var store = new ZarrStore(folder.Path);
        var series = new ZarrSeries(store, Warn);
        string[] keys = series.Keys(ZarrNode.Read(store, ""));
        if (keys.Length == 0)
        {
            throw new NotSupportedException("it is a Zarr group with no image in it. Name a store that holds an array");
        }

        ZarrNode image = ZarrNode.Read(store, keys[ChooseSeries(keys.Length, options)]);
        Multiscale? multiscale = image.Array.Exists ? null : new(image);
        ZarrNode node = multiscale is null ? image : ZarrNode.Read(store, multiscale.ArrayKey);
        var layout = new ArrayLayout(store, node);
        string? letters = options.Axes is null ? multiscale?.AxisLetters(layout.Shape) ?? DimensionLetters(node, layout.Shape) : null;
        StoredAxes axes = StoredAxes.Resolve(layout.Shape, letters, options.Axes);
        array = new ChunkedArray(layout, axes, new ChunkSource(store, node.Key, layout));

        ImageDescription plain = Describe(axes, layout.Type) with
        {
            Metadata = new() { Provenance = Product.AsProvenance(image.Attributes[ProvenanceKey]["provenance"].Text) },
        };
        string[] described = series.ListedKeys() is { Length: > 0 } listed ? listed : keys;
        Description = multiscale is null ? plain : WithXml(multiscale.AddTo(plain, axes.Names), store, Array.IndexOf(described, image.Key));
        Format = (multiscale is null ? "Zarr" : "OME-Zarr") + (keys.Length > 1 ? $", image {image.Key}" : "");
        if (store.Entries(node.Key).Length == 0)
        {
            Warn("it holds no chunks, so every pixel has the fill value. Check that it was copied whole.");
        }

        if (multiscale is null && letters is null && options.Axes is null)
        {
            WarnOfUnnamedAxes(layout.Shape, isRoot: node.Key.Length == 0);
        }
    }

    public override ImageDescription Description { get; }

    public override string Format { get; }

    public override IEnumerable<Region> Split(Region region, int pixels = Chunks.Pixels) => array.Split(region, pixels);

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        array.Read(time, channel, region, destination);

    private static ImageDescription Describe(StoredAxes axes, ZarrType type) => type.IsComplex
        ? axes.Describe(new SampleEncoding(ComplexSamples.IntensityType)) with { Complex = new(type.Sample) }
        : axes.Describe(new SampleEncoding(type.Sample));

    // Zarr 3 has a key for them, and xarray an attribute.
    private static string? DimensionLetters(ZarrNode node, long[] shape)
    {
        Json[] names = node.Array["dimension_names"].Or(node.Attributes["_ARRAY_DIMENSIONS"]).Items;
        return StoredAxes.Recognise(string.Concat(names.Select(name => Multiscale.Letter(name.Text))), shape);
    }

    private ImageDescription WithXml(ImageDescription description, ZarrStore store, int index)
    {
        try
        {
            return store.ReadText(StoreXml.Key) is { } xml ? StoreXml.AddTo(description, xml, index) : description;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            Warn($"its {StoreXml.Key} cannot be read, so its optics are unknown. Give them with the PSF.");
            return description;
        }
    }

    private void WarnOfUnnamedAxes(long[] shape, bool isRoot)
    {
        if (shape is [.., _, > 4, 3 or 4])
        {
            Warn($"its last axis has length {shape[^1]} and is read as x. If it holds colours, add --axes {(shape.Length == 3 ? "" : "Z")}YXC.");
        }

        if (isRoot && Path.GetDirectoryName(FileIdentity.RealPath(File.Path)) is { } parent && ZarrStore.Exists(parent))
        {
            Warn("it is one array of a group. If that is OME-Zarr, name the group's folder, which has the axes and the voxel size.");
        }
    }
}
