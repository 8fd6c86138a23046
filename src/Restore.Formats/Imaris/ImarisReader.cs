using PureHDF.VOL.Native;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Imaris;

/// <summary>Imaris 5.5 and later: an HDF5 file with a padded volume for each level, time point and channel. The finest level is read.</summary>
internal sealed class ImarisReader : ImageReader
{
    private const string Images = "DataSet";

    private readonly Hdf5File hdf;
    private readonly NativeGroup level;
    private readonly StoredAxes stored, named;
    private Hdf5Volume volume;
    private (int Time, int Channel) current;

    public ImarisReader(InputFile file, ReadOptions options) : base(file)
    {
        hdf = new Hdf5File(file);
        try
        {
            int series = ChooseSeries(1 + CountGroups(hdf.Root, index => $"{Images}{index + 1}"), options);
            string suffix = series == 0 ? "" : $"{series}";
            level = hdf.Group(hdf.Group(hdf.Root, Images + suffix), "ResolutionLevel 0")
                ?? throw new NotSupportedException("it is an HDF5 file, but not an Imaris image. Export its array as TIFF or NumPy");
            var info = new ImarisInfo(hdf, hdf.Group(hdf.Root, $"DataSetInfo{suffix}"));
            volume = OpenVolume(0, 0);
            Tile = volume.Chunk;
            int times = CountGroups(level, TimePoint);
            int channels = CountGroups(hdf.Group(level, TimePoint(0)), Channel);
            long[] lengths = [times, channels, .. info.Lengths(ChannelGroup(0, 0))];
            stored = StoredAxes.Resolve(lengths, "TCZYX", null);
            named = StoredAxes.Resolve(lengths, stored.Names, options.Axes);
            if (!named.Names.EndsWith("YX", StringComparison.Ordinal))
            {
                throw new NotSupportedException("its last axes are Y and X. End --axes with YX");
            }

            CheckHoldsImage(volume);
            Description = info.AddTo(named.Describe(new SampleEncoding(volume.Type)), stored);
            if (info.StatedTimes > times)
            {
                Warn($"it should have {info.StatedTimes} time points, and holds {times}.");
            }
        }
        catch
        {
            hdf.Dispose();
            throw;
        }
    }

    public override ImageDescription Description { get; }

    public override string Format => "Imaris";

    protected override Shape? Tile { get; }

    public override void Dispose()
    {
        hdf.Dispose();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        // Under --axes, slices may be the file's time points or channels.
        int slices = named.Names[2] == 'Z' ? region.Size.Depth : 1;
        int bytes = slices * region.Size.Height * region.Size.Width * volume.Type.Size();
        for (int done = 0; done < region.Size.Depth; done += slices)
        {
            long first = named.Index(time, channel, region.Z + done);
            int IndexOn(char axis) => (int)(first / stored.Stride(axis) % stored.Length(axis));
            var part = new Region(IndexOn('Z'), region.Y, region.X, new Shape(slices, region.Size.Height, region.Size.Width));
            VolumeAt(IndexOn('T'), IndexOn('C')).Read(part, destination.Slice(done * bytes, bytes));
        }
    }

    private static string TimePoint(int index) => $"TimePoint {index}";

    private static string Channel(int index) => $"Channel {index}";

    /// <summary>How many follow each other from 0.</summary>
    private int CountGroups(NativeGroup? parent, Func<int, string> name)
    {
        int count = 0;
        while (hdf.Group(parent, name(count)) is not null)
        {
            count++;
        }

        return count;
    }

    private NativeGroup? ChannelGroup(int time, int channel) => hdf.Group(hdf.Group(level, TimePoint(time)), Channel(channel));

    private Hdf5Volume OpenVolume(int time, int channel)
    {
        NativeDataset data = hdf.Dataset(ChannelGroup(time, channel), "Data")
            ?? throw new InvalidDataException($"time point {time + 1} has no pixels for channel {channel + 1}");
        return hdf.Guarded(() => new Hdf5Volume(hdf, data));
    }

    private Hdf5Volume VolumeAt(int time, int channel)
    {
        if (current != (time, channel))
        {
            Hdf5Volume next = OpenVolume(time, channel);
            CheckHoldsImage(next);
            volume = next;
            current = (time, channel);
        }

        return volume;
    }

    private void CheckHoldsImage(Hdf5Volume next)
    {
        (int depth, int height, int width) = next.Shape;
        if (next.Type != volume.Type || depth < stored.Length('Z') || height < stored.Length('Y') || width < stored.Length('X'))
        {
            throw new InvalidDataException("a volume is smaller than the image, or of another type");
        }
    }
}
