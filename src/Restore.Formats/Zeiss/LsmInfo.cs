using System.Text;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;

namespace Restore.Formats.Zeiss;

/// <summary>The record that makes a TIFF an LSM. It gives the sizes, and where further records lie.</summary>
internal sealed class LsmInfo
{
    private const int Version13 = 0x0300494C, Version15 = 0x0400494C;
    private const int SizeAt = 4, WidthAt = 8, HeightAt = 12, DepthAt = 16, ChannelsAt = 20, TimesAt = 24;
    private const int VoxelXAt = 40, VoxelYAt = 48, VoxelZAt = 56, ScanTypeAt = 88, NamesAt = 108, IntervalAt = 112;
    private const int ScanAt = 124, StampsAt = 132, BandsAt = 204, PositionsAt = 264, TilesAt = 268, KnownBytes = 272;
    private const double MicrometresInMetre = 1e6, NanometresInMetre = 1e9;

    // A single plane has a spacing of 1e-19 m.
    private const double LeastMetres = 1e-12;

    private readonly InputFile file;

    // The record grew over the years. What an older one lacks is 0.
    private readonly byte[] record = new byte[KnownBytes];

    private LsmInfo(InputFile file, byte[] stored)
    {
        this.file = file;
        stored.AsSpan(0, Math.Clamp(stored.Int32At(SizeAt), 0, Math.Min(stored.Length, KnownBytes))).CopyTo(record);
    }

    public int Width => record.Int32At(WidthAt);

    /// <summary>Scans of a point, a line or a curve have one row.</summary>
    public int Height => (record.Int32At(ScanTypeAt) & ushort.MaxValue) switch
    {
        0 or 3 or 6 or 7 => record.Int32At(HeightAt),
        1 or 2 or 4 or 5 or 8 or 9 or 10 => 1,
        var type => throw new NotSupportedException($"its scan type, number {type}, is unknown. Export it as OME-TIFF"),
    };

    public int Depth => Count(DepthAt);

    public int Channels => Count(ChannelsAt);

    public int Times => Count(TimesAt);

    public int Positions => Count(PositionsAt);

    public int Tiles => Count(TilesAt);

    public long Fields => (long)Positions * Tiles;

    public Calibration? Calibration => Calibration.Of(Spacing(VoxelZAt), Spacing(VoxelYAt), Spacing(VoxelXAt), Calibration.Micrometre);

    /// <summary>A TIFF that is too damaged to tell is left to the TIFF reader, which says what is wrong.</summary>
    public static bool IsIn(InputFile file)
    {
        try
        {
            return Of(file) is not null;
        }
        catch (Exception error) when (ReadErrors.Explain(file.Path, error) is not null)
        {
            return false;
        }
    }

    /// <summary>Null for any other TIFF.</summary>
    public static LsmInfo? Of(InputFile file)
    {
        TiffDirectory first = TiffDirectory.First(file);
        byte[] stored = first.BigEndian ? [] : first.Field(TiffTag.ZeissLsmInfo)?.Bytes ?? [];
        return stored.Length > WidthAt && stored.Int32At(0) is Version13 or Version15 ? new LsmInfo(file, stored) : null;
    }

    /// <summary>In seconds. The stamps come first, since the interval is only what was asked for.</summary>
    public double? ReadTimeStep()
    {
        long offset = record.UInt32At(StampsAt);
        double[] stamps = offset == 0 ? [] : TimeStamps.Read(ReadSized(offset));
        return (stamps.Length == Times ? TimeStamps.Step(stamps) : null) ?? FileOptics.Known(record.DoubleAt(IntervalAt));
    }

    /// <summary>Empty, or one for each channel.</summary>
    public string[] ReadChannelNames()
    {
        const int FirstNameAt = 16;
        long offset = record.UInt32At(NamesAt);
        if (offset == 0)
        {
            return [];
        }

        byte[] block = ReadSized(offset);
        List<string> names = [];
        for (int at = block.Int32At(FirstNameAt); names.Count < Channels && at < block.Length - sizeof(int);)
        {
            ReadOnlySpan<byte> name = block.Part(at + sizeof(int), block.Int32At(at));
            names.Add(TextOf(name));
            at += sizeof(int) + name.Length;
        }

        return names.Count == Channels ? [.. names] : [];
    }

    /// <summary>The middle of the band that each channel detects, in nm. Empty if the file has no such list.</summary>
    public double?[] ReadBandCentres()
    {
        const int BandBytes = 2 * sizeof(double);
        long offset = record.UInt32At(BandsAt);
        if (offset == 0 || file.Read(offset, sizeof(int)).Int32At(0) != Channels)
        {
            return [];
        }

        byte[] bands = file.Read(offset + sizeof(int), (long)Channels * BandBytes);
        double? Edge(int at) => FileOptics.Known(bands.DoubleAt(at) * NanometresInMetre);
        return [.. Enumerable.Range(0, Channels).Select(i => (Edge(i * BandBytes) + Edge(i * BandBytes + sizeof(double))) / 2)];
    }

    public LsmSettings ReadSettings() => record.UInt32At(ScanAt) is not 0 and var offset ? LsmSettings.Read(file, offset) : new LsmSettings();

    /// <summary>Text that ends at its first zero.</summary>
    public static string TextOf(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Split('\0', 2)[0];

    private int Count(int at) => record.Int32At(at) is not 0 and var count ? count : 1;

    private double? Spacing(int at) => record.DoubleAt(at) is > LeastMetres and var metres ? metres * MicrometresInMetre : null;

    private byte[] ReadSized(long offset) => file.Read(offset, file.Read(offset, sizeof(int)).Int32At(0));
}
