namespace Restore.Formats.Zeiss;

/// <summary>A plane of an image.</summary>
internal readonly record struct PlaneIndex(int Time, int Channel, int Z);

/// <summary>The axes that run over a file's planes, under the names that --axes gives them.</summary>
internal sealed class PlaneAxes
{
    private const string Standard = "TCZYX";

    private readonly string names;

    /// <param name="stored">The image as its file describes it.</param>
    /// <param name="given">The value of --axes.</param>
    public PlaneAxes(ImageDescription stored, string? given)
    {
        StoredAxes axes = StoredAxes.Resolve(stored.Lengths(Standard), Standard, given);
        names = axes.Names.EndsWith("YX", StringComparison.Ordinal)
            ? axes.Names
            : throw new NotSupportedException($"its planes are stored as rows and columns. End --axes {given} with YX");
        bool Keeps(char name) => names[Standard.IndexOf(name)] == name;
        FileOptics? optics = stored.Metadata.Optics;
        bool keepsChannels = Keeps('C') || (stored.Channels == 1 && axes.Length('C') == 1);
        Description = stored with
        {
            Shape = new Shape(axes.Length('Z'), stored.Shape.Height, stored.Shape.Width),
            Times = axes.Length('T'),
            Channels = axes.Length('C'),
            IsRgb = stored.IsRgb && keepsChannels,
            ChannelNames = keepsChannels ? stored.ChannelNames : [],
            Calibration = Keeps('Z') || stored.Calibration is null ? stored.Calibration : stored.Calibration with { Z = null },
            Metadata = stored.Metadata with
            {
                TimeStep = Keeps('T') ? stored.Metadata.TimeStep : null,
                Optics = keepsChannels || optics is null ? optics : optics with { Channels = [] },
            },
        };
    }

    public ImageDescription Description { get; }

    /// <summary>What the file calls a plane of <see cref="Description"/>.</summary>
    public PlaneIndex Stored(int time, int channel, int z)
    {
        int On(int axis) => names[axis] switch { 'T' => time, 'C' => channel, 'Z' => z, _ => 0 };
        return new PlaneIndex(On(0), On(1), On(2));
    }
}
