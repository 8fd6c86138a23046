using Restore.App.Psfs;
using Restore.Formats;

namespace Restore.App.Problems;

/// <summary>The images and PSFs that a problem file names, each read once. The first image gives the problem its shape.</summary>
internal sealed class ProblemArrays(string folder)
{
    private readonly Dictionary<string, Volume> images = [];

    public Shape? Shape { get; set; }

    /// <summary>The first image's description, whose metadata the result keeps.</summary>
    public ImageDescription? Description { get; private set; }

    public List<string> Files { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The observations, for reports.</summary>
    public List<(string Name, Volume Image)> Observations { get; } = [];

    public Volume Image(ProblemNode node) => node.Within(() =>
    {
        string path = Path.Combine(folder, Portable(node.Text()));
        if (!images.TryGetValue(path, out Volume? image))
        {
            using ImageReader reader = ImageFiles.Open(path, new() { SeesColourPlanes = false });
            ImageDescription found = reader.Description;
            if (found.Times * found.Channels > 1 || found.Shape != (Shape ?? found.Shape))
            {
                throw node.Error(found.Times * found.Channels > 1
                    ? $"{node.Text()} has the axes {found.Axes}, but must be one channel"
                    : $"{node.Text()} has the shape {found.Shape}, but the problem has {Shape}");
            }

            image = reader.Read(0, 0);
            images[path] = image;
            Shape = found.Shape;
            Description ??= found;
            Files.Add(path);
            Warnings.AddRange(reader.Warnings);
        }

        return image;
    });

    /// <summary>A file, or a number at every pixel. A number waits until the shape is known.</summary>
    public Func<Volume> ImageOrNumber(ProblemNode node)
    {
        if (!node.IsNumber)
        {
            Volume image = Image(node);
            return () => image;
        }

        float value = (float)node.Number();
        return () =>
        {
            var flat = new Volume(Shape!.Value);
            Array.Fill(flat.Pixels, value);
            return flat;
        };
    }

    public Volume Psf(ProblemNode node) => node.Within(() =>
    {
        string source = Portable(node.Text());
        ResolvedPsfs psfs = PsfResolver.Resolve(source, folder);
        Files.AddRange(new PsfRequest([source]) { BaseFolder = folder }.Files);
        Warnings.AddRange(psfs.Warnings);
        return psfs.PerChannel[0];
    });

    // A file written on Windows should open elsewhere.
    private static string Portable(string path) =>
        path.Contains('\0') ? throw new InvalidInputException("a path cannot hold a NUL character") : path.Replace('\\', '/');
}
