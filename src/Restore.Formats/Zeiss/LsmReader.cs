using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>Zeiss's LSM: a TIFF with a page and a thumbnail for each plane. Its colour map is only a tint.</summary>
internal sealed class LsmReader : ImageReader
{
    private readonly LsmInfo info;
    private readonly LsmPages pages;
    private readonly LsmStrips strips;
    private readonly PlaneAxes axes;
    private readonly int times, field;
    private byte[] narrow = [];

    public LsmReader(InputFile file, LsmInfo info, ReadOptions options) : base(file)
    {
        this.info = info;
        StoredAxes.Resolve([info.Times, info.Channels, info.Depth, info.Height, info.Width], "TCZYX", null);
        pages = new LsmPages(file, info);
        times = CountTimes();
        field = ChooseSeries((int)info.Fields, options);
        if (file.Length > LsmPages.Wrap)
        {
            pages.Unwrap(info);
        }

        strips = new LsmStrips(file, pages, info.Width);
        pages.All.ForEach(strips.Check);
        var encoding = new SampleEncoding(pages.Types.Max());
        var image = new ImageDescription(new Shape(info.Depth, info.Height, info.Width))
        {
            Times = times,
            Channels = info.Channels,
            Encoding = encoding,
            Saturation = encoding.Top,
            Calibration = info.Calibration,
        };
        axes = new PlaneAxes(WithMetadata(image), options.Axes);
    }

    public override ImageDescription Description => axes.Description;

    public override string Format => "Zeiss LSM";

    /// <summary>More than 1 in a scan of a line, whose page holds that line at every depth or time.</summary>
    private int PlanesInPage => pages.Height / info.Height;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int length = destination.Length / region.Size.Depth;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            PlaneIndex plane = axes.Stored(time, channel, region.Z + z);
            long inField = plane.Time * info.Depth + plane.Z;
            (long page, long inPage) = Math.DivRem((long)field * times * info.Depth + inField, PlanesInPage);
            var area = new Region(0, (int)inPage * info.Height + region.Y, region.X, new Shape(region.Size.Height, region.Size.Width));
            ReadPlane(pages.All[(int)page], plane.Channel, area, destination.Slice(z * length, length));
        }
    }

    private void ReadPlane(LsmPage page, int channel, Region area, Span<byte> destination)
    {
        if (pages.Types[channel] == Description.SampleType)
        {
            strips.Read(page, channel, area, destination);
            return;
        }

        // A channel of 8 bits beside one of 16.
        Span<byte> bytes = SampleBytes.Scratch(ref narrow, (int)area.Size.Count);
        strips.Read(page, channel, area, bytes);
        destination.Clear();
        SampleBytes.Copy(bytes, 1, destination, sizeof(ushort), bytes.Length, 1);
        SampleBytes.Reorder(destination, sizeof(ushort), bigEndian: false);
    }

    private int CountTimes()
    {
        long planes = pages.Height % info.Height == 0 ? (long)pages.All.Count * PlanesInPage : 0;
        double promised = (double)info.Fields * info.Times * info.Depth;
        if (planes == promised && info.Fields <= Limits.Planes)
        {
            return info.Times;
        }

        if (planes > promised || planes < info.Depth || info.Fields != 1)
        {
            throw new InvalidDataException($"its scan has {promised} planes, and its pages hold {planes}");
        }

        Warn($"it ends after {planes / info.Depth} of its {info.Times} time points, and those are read.");
        return (int)(planes / info.Depth);
    }

    private ImageDescription WithMetadata(ImageDescription image)
    {
        string[] names = Optional("channel names", info.ReadChannelNames) ?? [];
        return image with
        {
            ChannelNames = names,
            Metadata = new ImageMetadata
            {
                Optics = Optional("optics", () => LsmOptics.Read(info, names)),
                TimeStep = times > 1 ? Optional("time stamps", info.ReadTimeStep) : null,
            },
        };
    }

    // The pixels are of use without these.
    private T? Optional<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or NotSupportedException)
        {
            Warn($"its {what} are damaged, and are left out.");
            return default;
        }
    }
}
