using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Sequences;

/// <summary>Files of one shape and type as one image. One of them is open at a time.</summary>
internal sealed class SequenceReader : ImageReader
{
    private readonly IReadOnlyList<string> members;
    private readonly ReadOptions reading;
    private readonly StoredAxes files;
    private readonly ImageDescription each;
    private ImageReader? open;
    private int openIndex;

    public SequenceReader(string path, IReadOnlyList<string> members, ReadOptions options) : base(InputFile.OfFolder(path))
    {
        this.members = members;
        reading = options with { Axes = null, Sequence = null, JoinsOmeSets = false, Series = options.Series ?? 1 };
        try
        {
            var numbering = new Numbering(members);
            SequenceAxes axes = SequenceAxes.Choose(options.Axes, Member(0).Description, members.Count, numbering, Warn);
            files = axes.Files;
            if (axes.Within is not null)
            {
                reading = reading with { Axes = axes.Within };
                Close();
            }

            ImageReader first = Member(0);
            each = first.Description;
            Format = $"{first.Format}, a sequence of {members.Count} files";
            ChooseSeries(first.SeriesCount, options);
            Warnings.AddRange(first.Warnings);
            numbering.Warnings().ToList().ForEach(Warn);
            Description = WithChannels(Whole());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override ImageDescription Description { get; }

    public override string Format { get; }

    public override void Dispose()
    {
        Close();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int depth = each.Shape.Depth;
        int sliceBytes = region.Size.Height * region.Size.Width * each.SampleType.Size();
        for (int z = region.Z, slices; z < region.End(0); z += slices)
        {
            slices = Math.Min(depth - z % depth, region.End(0) - z);
            Region part = region with { Z = z % depth, Size = region.Size with { Depth = slices } };
            ImageReader member = Like((int)files.Index(time / each.Times, channel / each.Channels, z / depth));
            member.ReadSamples(time % each.Times, channel % each.Channels, part, destination[((z - region.Z) * sliceBytes)..]);
        }
    }

    private static string Kind(ImageDescription image) => $"{image.Axes} {string.Join(" x ", image.Lengths(image.Axes))} of {image.Encoding}";

    private ImageDescription Whole()
    {
        if (each.Metadata.Alpha is not null)
        {
            Warn("the alpha of its files is left out.");
        }

        if (each.Metadata.Fits is not null)
        {
            Warn("the FITS headers of its files are left out, with any sky coordinates, colour filter or error extension.");
        }

        long[] lengths = [.. "TCZYX".Zip(each.Lengths("TCZYX"), (axis, length) => length * files.Length(axis))];
        ImageDescription whole = StoredAxes.Resolve(lengths, "TCZYX", null).Describe(each.Encoding);
        return whole with
        {
            Saturation = each.Saturation,
            Calibration = each.Calibration,
            IsRgb = each.IsRgb && whole.Channels == each.Channels,
            Metadata = each.Metadata with { Alpha = null, IsPremultiplied = false, Fits = null, Provenance = null },
        };
    }

    /// <summary>Looks at every file, so that one which does not belong is found before any work.</summary>
    private ImageDescription WithChannels(ImageDescription whole)
    {
        List<string> names = [];
        List<ChannelOptics> lights = [];
        for (int index = 0; index < members.Count; index++)
        {
            ImageDescription member = Like(index).Description;
            if (names.Count < whole.Channels && index == files.Index(0, names.Count / each.Channels, 0))
            {
                var channels = Enumerable.Range(0, each.Channels);
                names.AddRange(channels.Select(channel => member.ChannelName(channel) ?? ""));
                lights.AddRange(channels.Select((member.Metadata.Optics ?? new()).Of));
            }
        }

        return whole with
        {
            ChannelNames = names.Exists(name => name != "") ? names : [],
            Metadata = whole.Metadata with { Optics = each.Metadata.Optics is { } optics ? optics with { Channels = lights } : null },
        };
    }

    /// <summary>A file that is like the first.</summary>
    private ImageReader Like(int index)
    {
        ImageDescription member = Member(index).Description;
        if (member.Complex is not null)
        {
            throw new InvalidInputException($"{members[index]} holds complex numbers, which make no sequence. Write their intensity with restore convert.");
        }

        bool isLike = member.Shape == each.Shape && member.Times == each.Times && member.Channels == each.Channels && member.Encoding == each.Encoding;
        return isLike ? Member(index) : throw new InvalidInputException(
            $"{members[index]} is {Kind(member)}, but {members[0]} is {Kind(each)}. "
            + "The files of a sequence must be alike: move one away, or choose the others with a wildcard.");
    }

    private ImageReader Member(int index)
    {
        if (open is null || index != openIndex)
        {
            Close();
            open = ImageFiles.Open(members[index], reading);
            openIndex = index;
        }

        return open;
    }

    private void Close()
    {
        open?.Dispose();
        open = null;
    }
}
