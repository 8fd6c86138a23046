using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>An image that goes with the input: a background, a start or a reference. One of its frames, channels or slices may serve all.</summary>
internal sealed class AuxiliaryImage : IDisposable
{
    private readonly ImageReader reader;

    private AuxiliaryImage(ImageReader reader) => this.reader = reader;

    public static AuxiliaryImage? Open(string? path, string role, ImageDescription input, ReadOptions options)
    {
        if (path is null)
        {
            return null;
        }

        // --axes describes the input, and holds for this image only if it has as many axes.
        ImageReader reader = ImageFiles.Open(path);
        if (options.Axes is not null && reader.Description.Axes.Length == input.Axes.Length && !Fits(reader.Description, input))
        {
            reader.Dispose();
            reader = ImageFiles.Open(path, new(options.Axes));
        }

        ImageDescription own = reader.Description;
        if (!Fits(own, input))
        {
            reader.Dispose();
            throw new InvalidInputException($"The {role} {path} is {Size(own)}, but the image is {Size(input)}. They must match.");
        }

        return new(reader);
    }

    public Volume Read(int time, int channel, Region region)
    {
        ImageDescription own = reader.Description;
        time = Math.Min(time, own.Times - 1);
        channel = Math.Min(channel, own.Channels - 1);
        if (region.End(0) <= own.Shape.Depth)
        {
            return reader.Read(time, channel, region);
        }

        Volume slice = reader.Read(time, channel, region with { Z = 0, Size = region.Size with { Depth = 1 } });
        var stack = new Volume(region.Size);
        for (int z = 0; z < region.Size.Depth; z++)
        {
            slice.Pixels.CopyTo(stack.Pixels, z * slice.Pixels.Length);
        }

        return stack;
    }

    public void Dispose() => reader.Dispose();

    private static bool Fits(ImageDescription own, ImageDescription input)
    {
        bool timesFit = own.Times == 1 || own.Times == input.Times;
        bool channelsFit = own.Channels == 1 || own.Channels == input.Channels;
        bool shapeFits = own.Shape == input.Shape || own.Shape == input.Shape with { Depth = 1 };
        return timesFit && channelsFit && shapeFits;
    }

    private static string Size(ImageDescription image) => $"{image.Axes} {string.Join(" x ", image.Lengths(image.Axes))}";
}
