using System.IO.Compression;
using System.Text;
using System.Xml.Linq;

namespace Restore.App.Tests;

/// <summary>Builds an ND2 file of 3 x 5 pixels, each worth 100 * frame + 20 * component + its index.</summary>
internal sealed record Nd2Sample(int Frames)
{
    public const int Width = 5, Height = 3;

    public int Components { get; init; } = 1;

    /// <summary>0 is lossless, 1 lossy and 2 none.</summary>
    public int Compression { get; init; } = 2;

    public bool IsXml { get; init; }

    public bool IsFloat { get; init; }

    public int[] Lost { get; init; } = [];

    public Item[] Experiment { get; init; } = [];

    public Item[] Picture { get; init; } = [];

    /// <summary>Milliseconds from frame to frame, if the file has a clock.</summary>
    public double? Tick { get; init; }

    private int SampleBytes => IsFloat ? 4 : 2;

    private int RowBytes => (Width * Components * SampleBytes + 3) / 4 * 4;

    public static IEnumerable<float> Plane(int frame, int component = 0) =>
        Enumerable.Range(100 * frame + 20 * component, Width * Height).Select(value => (float)value);

    public static Item Level(string name, params Item[] items) => new(name, items);

    public static Item[] Loop(int type, Item[] settings, params Item[] inner) =>
        [new("eType", type), Level("uLoopPars", settings), Level("ppNextLevelEx", inner.Length > 0 ? [Level("", inner)] : [])];

    public byte[] Bytes()
    {
        Item[] attributes =
        [
            new("uiWidth", Width), new("uiWidthBytes", RowBytes), new("uiHeight", Height), new("uiComp", Components),
            new("uiBpcInMemory", 8 * SampleBytes), new("uiBpcSignificant", 12), new("eCompression", Compression), new("ePixelType", IsFloat ? 2 : 1),
        ];
        string version = IsXml ? "" : "LV";
        Dictionary<string, byte[]> chunks = new()
        {
            [$"ImageAttributes{version}!"] = Encode("SLxImageAttributes", attributes),
            [$"ImageMetadata{version}!"] = Encode("SLxExperiment", Experiment),
            [$"ImageMetadataSeq{version}|0!"] = Encode("SLxPictureMetadata", Picture),
            ["CustomData|AcqTimesCache!"] = [.. Enumerable.Range(0, Frames).SelectMany(frame => BitConverter.GetBytes(frame * Tick ?? 0))],
        };
        foreach (int frame in Enumerable.Range(0, Frames).Except(Lost).Reverse())
        {
            chunks[$"ImageDataSeq|{frame}!"] = [.. new byte[8], .. Compression == 0 ? Deflated(Pixels(frame)) : Pixels(frame)];
        }

        List<byte> file = [.. Chunk("ND2 FILE SIGNATURE CHUNK NAME01!", Encoding.ASCII.GetBytes(IsXml ? "Ver2.0" : "Ver3.0"))], map = [];
        foreach ((string name, byte[] data) in chunks)
        {
            map.AddRange([.. Encoding.ASCII.GetBytes(name), .. Long(file.Count), .. Long(data.Length)]);
            file.AddRange(Chunk(name, data));
        }

        return [.. file, .. Chunk("ND2 FILEMAP SIGNATURE NAME 0001!", [.. map, .. "ND2 CHUNK MAP SIGNATURE 0000001!"u8, .. Long(file.Count)])];
    }

    private static byte[] Long(long value) => BitConverter.GetBytes(value);

    private static byte[] Chunk(string name, byte[] data) =>
        [0xDA, 0xCE, 0xBE, 0x0A, .. BitConverter.GetBytes(40), .. Long(data.Length), .. Encoding.ASCII.GetBytes(name.PadRight(40, '\0')), .. data];

    private static byte[] Deflated(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Binary(Item item)
    {
        byte[] name = [(byte)(item.Name.Length + 1), .. Encoding.Unicode.GetBytes(item.Name + '\0')];
        if (item.Value is Item[] items)
        {
            byte[] body = [.. items.SelectMany(Binary)];
            return [11, .. name, .. BitConverter.GetBytes(items.Length), .. Long(13 + name.Length + body.Length), .. body, .. new byte[8 * items.Length]];
        }

        return item.Value switch
        {
            int number => [3, .. name, .. BitConverter.GetBytes(number)],
            double number => [6, .. name, .. BitConverter.GetBytes(number)],
            bool[] flags => [9, .. name, .. Long(flags.Length), .. flags.Select(Convert.ToByte)],
            _ => [8, .. name, .. Encoding.Unicode.GetBytes($"{item.Value}\0")],
        };
    }

    private static XElement Xml(Item item)
    {
        XElement Typed(string type, object content) => new(item.Name == "" ? "no_name" : item.Name, new XAttribute("runtype", type), content);
        return item.Value switch
        {
            Item[] items when item.Name == "uLoopPars" => Typed("CLxListVariant", Xml(Level("", items))),
            Item[] items => Typed("CLxListVariant", items.Select(Xml)),
            bool[] flags => Typed("CLxListVariant", flags.Select((flag, i) => Xml(new($"_{i:00}", flag)))),
            bool => Typed("bool", new XAttribute("value", item.Value)),
            string => Typed("CLxStringW", new XAttribute("value", item.Value)),
            _ => Typed("double", new XAttribute("value", item.Value)),
        };
    }

    private byte[] Encode(string type, Item[] items)
    {
        if (IsXml)
        {
            return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"UTF-8\"?><variant>{Xml(Level("", items))}</variant>");
        }

        byte[] bytes = Binary(Level(type, items));
        return Compression == 0 ? [76, .. new byte[11], .. Deflated(bytes)] : bytes;
    }

    private byte[] Pixels(int frame)
    {
        byte[] bytes = new byte[RowBytes * Height];
        for (int component = 0; component < Components; component++)
        {
            foreach ((int i, float value) in Plane(frame, component).Index())
            {
                byte[] sample = IsFloat ? BitConverter.GetBytes(value) : BitConverter.GetBytes((ushort)value);
                sample.CopyTo(bytes, i / Width * RowBytes + (i % Width * Components + component) * SampleBytes);
            }
        }

        return bytes;
    }

    internal sealed record Item(string Name, object Value);
}
