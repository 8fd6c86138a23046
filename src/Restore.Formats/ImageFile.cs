using Restore.Formats.Sequences;
using Restore.Formats.Storage;

namespace Restore.Formats;

/// <summary>An open image: a volume of one shape for each time point and channel. Any thread may read from it.</summary>
public sealed class ImageFile : IDisposable
{
    private readonly IReadOnlyList<string> sources;
    private readonly ImageReader reader;

    private ImageFile(IReadOnlyList<string> sources, ImageReader reader)
    {
        this.sources = sources;
        this.reader = reader;
    }

    /// <summary><c>TCZYX</c>, without those of T, C and Z that have length 1.</summary>
    public string Axes => reader.Description.Axes;

    /// <summary>The depth, height and width of a volume.</summary>
    public Shape Shape => reader.Description.Shape;

    /// <summary>The number of time points.</summary>
    public int Times => reader.Description.Times;

    /// <summary>The number of channels. Colours count, and alpha does not.</summary>
    public int Channels => reader.Description.Channels;

    /// <summary>Empty, or one name for each channel.</summary>
    public IReadOnlyList<string> ChannelNames => reader.Description.ChannelNames;

    /// <summary>The voxel size in nm, if the file gives it. Z is 0 where the slice spacing is unknown.</summary>
    public VoxelSize? Voxel => reader.Description.Voxel;

    /// <summary>The value at the top of the stored integer type; null for floating point.</summary>
    public double? Saturation => reader.Description.Saturation;

    /// <summary>Whether the file holds complex numbers. They are read as their squared magnitude, which in radar is speckle of one look.</summary>
    public bool IsComplex => reader.Description.Complex is not null;

    /// <summary>Whether the values are light under the curve of sRGB, as in a JPEG. <see cref="Srgb"/> then gives the light.</summary>
    public bool IsSrgb => reader.Description.IsSrgb;

    /// <summary>How many images the file holds, such as scenes or positions. <see cref="OpenOptions.Series"/> chooses one.</summary>
    public int SeriesCount => reader.SeriesCount;

    /// <summary>What the user should know about how the file was read.</summary>
    public IReadOnlyList<string> Warnings => reader.Warnings;

    /// <summary>Opens a file of any format that Restore reads. Its content decides which, and not its name.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or of another kind.</exception>
    public static ImageFile Open(string path, OpenOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentOutOfRangeException.ThrowIfLessThan(options?.Series ?? 1, 1, nameof(options));
        SequenceFiles? sequence = options is { Sequence: true } ? SequenceFiles.Find([path], others: []) : null;
        var reading = new ReadOptions(options?.Axes, options?.Hdu) { Series = options?.Series, Sequence = sequence };
        return new(sequence?.Members ?? [path], ImageFiles.Open(path, reading));
    }

    /// <summary>Reads one volume, counted from 0. Pixels with no data are NaN.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    public Volume Read(int time, int channel)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(channel, Channels);
        return reader.Read(time, channel);
    }

    /// <summary>
    /// Writes new volumes with this file's axes and metadata, as float32 unless the format is PNG or JPEG.
    /// The name decides the format, and holds nothing until the file is whole.
    /// </summary>
    /// <param name="path">The file to write. It may not be the open one.</param>
    /// <param name="volumeAt">Gives the volume for a time point and a channel. It is asked once for each, in turn.</param>
    /// <param name="overwrite">Whether a file that exists is replaced.</param>
    /// <returns>What the output lost, such as values that were clipped.</returns>
    /// <exception cref="InvalidInputException">The file may not be written, its format cannot hold the axes, or a volume has another shape.</exception>
    public IReadOnlyList<string> SaveAs(string path, Func<int, int, Volume> volumeAt, bool overwrite = false)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(volumeAt);
        path = ImageNames.AsFile(path);
        if (!overwrite && ImageNames.Exists(path))
        {
            throw new InvalidInputException($"{path} exists. Choose another name, or allow overwriting.");
        }

        new OutputGuard(sources, overwrite).Check(path);
        using ImageWriter writer = ImageFiles.Create(path, reader.Description);
        for (int index = 0; index < Times * Channels; index++)
        {
            (int time, int channel) = Math.DivRem(index, Channels);
            Volume volume = volumeAt(time, channel);
            if (volume.Shape != Shape)
            {
                throw new InvalidInputException($"The volume for time {time} and channel {channel} is {volume.Shape}, but the image is {Shape}.");
            }

            writer.Write(time, channel, volume);
        }

        writer.Commit();
        return writer.Warnings;
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => reader.Dispose();
}
