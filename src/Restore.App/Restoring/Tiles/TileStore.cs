using System.Text.Json;
using Restore.Engine.Imaging.Tiling;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Restoring.Tiles;

/// <summary>The folder OUTPUT.tiles, which holds a plan and the tiles finished so far. Any number of processes may add to it.</summary>
internal sealed class TileStore
{
    private const string PlanName = "plan.json";

    private TileStore(string folder)
    {
        Folder = folder;
        Plan = File.Exists(Path.Combine(folder, PlanName))
            ? ReadPlan()
            : throw new InvalidInputException($"{folder} is needed for the tiles, but holds other files. Move it, or choose another output.");
    }

    public string Folder { get; }

    public TilePlan Plan { get; }

    /// <summary>Whether it holds nothing but its plan.</summary>
    public bool IsEmpty => Directory.GetFileSystemEntries(Folder).Length == 1;

    public static string FolderFor(string output) => ImageNames.Sibling(output, "", ".tiles");

    /// <summary>The store of an output, if one was begun.</summary>
    public static TileStore? Find(string output)
    {
        string folder = FolderFor(output);
        bool isBegun = Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).Length > 0;
        return isBegun ? new(folder) : null;
    }

    /// <summary>Begins a store. If another process was quicker, this is its store, with its plan.</summary>
    public static TileStore Create(string output, TilePlan plan)
    {
        // Renaming a folder fails if the name is taken, on network disks too, where locks are not to be trusted.
        string folder = FolderFor(output);
        string draft = AtomicFile.TemporaryFor(output);
        Directory.CreateDirectory(draft);
        try
        {
            File.WriteAllText(Path.Combine(draft, PlanName), JsonSerializer.Serialize(plan, Json.Options) + "\n");
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: false);
            }

            Directory.Move(draft, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            return new(folder);
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }

        return new(folder);
    }

    /// <summary>False also for a tile that a crash of the machine cut short, which is then restored again.</summary>
    public bool Has(int time, int channel, Tile tile)
    {
        try
        {
            using ImageReader? reader = File.Exists(PathOf(time, channel, tile, ".npy")) ? Open(time, channel, tile) : null;
            return reader?.Description.Shape == tile.Core.Size && NoteOf(time, channel, tile) is not null;
        }
        catch (Exception error) when (error is InvalidInputException or JsonException or FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
    }

    /// <summary>Keeps the core of a restored window.</summary>
    public void Write(int time, int channel, Tile tile, Volume window, TileNote note)
    {
        AtomicFile.WriteAllText(PathOf(time, channel, tile, ".json"), JsonSerializer.Serialize(note, Json.Options) + "\n");
        using ImageWriter writer = ImageFiles.Create(PathOf(time, channel, tile, ".npy"), new(tile.Core.Size));
        writer.Write(0, 0, tile.Core == tile.Window ? window : window.Crop(tile.Core.Within(tile.Window)));
        writer.Commit();
    }

    public void Remove(int time, int channel, Tile tile)
    {
        File.Delete(PathOf(time, channel, tile, ".npy"));
        File.Delete(PathOf(time, channel, tile, ".json"));
    }

    public ImageReader Open(int time, int channel, Tile tile) =>
        ImageFiles.Open(PathOf(time, channel, tile, ".npy"), new(tile.Core.Size.Depth > 1 ? "ZYX" : "YX"));

    public TileNote? NoteOf(int time, int channel, Tile tile) =>
        JsonSerializer.Deserialize<TileNote>(File.ReadAllBytes(PathOf(time, channel, tile, ".json")), Json.Options);

    /// <summary>Any region of a finished volume.</summary>
    public Volume Read(int time, int channel, TileLayout layout, Region region)
    {
        var pixels = new Volume(region.Size);
        foreach (Tile tile in layout.Covering(region))
        {
            using ImageReader reader = Open(time, channel, tile);
            Region part = tile.Core.Overlap(region);
            Windows.Paste(reader.Read(0, 0, part.Within(tile.Core)), part, pixels, region);
        }

        return pixels;
    }

    /// <summary>The right to assemble, until it is disposed or the process dies; null if another process has it.</summary>
    public IDisposable? TryLock()
    {
        string path = Path.Combine(Folder, "assembling.lock");
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path) || !Directory.Exists(Folder))
        {
            return null;
        }
    }

    /// <summary>The folder loses its name first, so that no run finds half a store.</summary>
    public void Delete(string output)
    {
        string doomed = AtomicFile.TemporaryFor(output);
        try
        {
            Directory.Move(Folder, doomed);
            Directory.Delete(doomed, recursive: true);
        }
        catch (IOException) when (!Directory.Exists(Folder) && !Directory.Exists(doomed))
        {
            // Another shard was quicker.
        }
    }

    public InvalidInputException Damaged() => new($"{Path.Combine(Folder, PlanName)} is damaged. Delete {Folder} to start again.");

    private string PathOf(int time, int channel, Tile tile, string extension) =>
        Path.Combine(Folder, $"t{time}-c{channel}-z{tile.Core.Z}-y{tile.Core.Y}-x{tile.Core.X}{extension}");

    private TilePlan ReadPlan()
    {
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(Folder, PlanName)));
            return document.RootElement.GetProperty("version").GetInt32() > TilePlan.CurrentVersion
                ? throw new InvalidInputException($"{Folder} was begun by a newer release of Restore. Finish it with that one, or delete the folder.")
                : document.Deserialize<TilePlan>(Json.Options) ?? throw Damaged();
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Damaged();
        }
    }

    // A class of its own, so that a run with no tiles does not load the serializer.
    private static class Json
    {
        public static readonly JsonSerializerOptions Options = new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            WriteIndented = true,
            NewLine = "\n",
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
        };
    }
}
