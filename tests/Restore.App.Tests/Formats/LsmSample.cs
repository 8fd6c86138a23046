using System.Text;

namespace Restore.App.Tests;

/// <summary>An LSM laid out as Zeiss's programs do it, with a thumbnail after each page and two bit depths behind an offset.</summary>
internal sealed record LsmSample(int Height, int Width, params ushort[] Bits)
{
    public int Depth { get; init; } = 1;

    public int Times { get; init; } = 1;

    public int Positions { get; init; }

    public int Tiles { get; init; }

    public int ScanType { get; init; } = 6;

    public int? PageHeight { get; init; }

    public int Compression { get; init; } = 1;

    public string Objective { get; init; } = "C-Apochromat 40x/1.20 W Korr M27";

    /// <summary>Takes a strip for each channel of each page. An empty one was never written.</summary>
    public byte[] File(params byte[][] strips)
    {
        List<byte> file = [.. "II*\0"u8, 0, 0, 0, 0];
        int Add(byte[] bytes)
        {
            file.AddRange(bytes);
            return file.Count - bytes.Length;
        }

        int[] offsets = [.. strips.Select(strip => strip.Length == 0 ? 0 : Add(strip))];
        byte[] info = new byte[272];
        void Put(int at, byte[] bytes) => bytes.CopyTo(info, at);
        Put(0, Ints(0x0400494C, info.Length, Width, Height, Depth, Bits.Length, Times));
        Put(40, Reals(1e-7, 2e-7, Depth > 1 ? 5e-7 : 1e-19));
        Put(88, Ints(ScanType));
        byte[] names = [.. Enumerable.Range(0, Bits.Length).SelectMany(i => Sized(i == 0 ? "Ch1-T1\0" : "ChD-T1\0"))];
        Put(108, Ints(Add([.. Ints(24 + names.Length, 0, Bits.Length, 0, 24, 0), .. names])));
        Put(124, Ints(Add(Settings())));
        Put(132, Ints(Add([.. Ints(8 + 8 * Times, Times), .. Reals([.. Enumerable.Range(0, Times).Select(i => 100 + 1.5 * i)])])));
        Put(264, Ints(Positions, Tiles));
        int infoAt = Add(info), bitsAt = Bits.Length == 1 ? Bits[0] : Add([.. Bits.SelectMany(BitConverter.GetBytes)]);
        int next = 0;
        foreach (int[] page in offsets.Chunk(Bits.Length).Reverse())
        {
            next = Add([2, 0, .. Tag(254, 1), .. Tag(256, 128), .. Ints(next)]);
            int stripsAt = page.Length == 1 ? page[0] : Add(Ints(page));
            next = Add(
            [
                9, 0, .. Tag(256, Width), .. Tag(257, PageHeight ?? Height), .. Tag(258, bitsAt, Bits.Length, 3), .. Tag(259, Compression),
                .. Tag(273, stripsAt, page.Length), .. Tag(277, Bits.Length), .. Tag(284, 2), .. Tag(317, 2), .. Tag(34412, infoAt, info.Length, 1),
                .. Ints(next),
            ]);
        }

        return [.. file[..4], .. Ints(next), .. file[8..]];
    }

    private static byte[] Ints(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    private static byte[] Reals(params double[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    private static byte[] Sized(string text) => [.. Ints(text.Length), .. Encoding.Latin1.GetBytes(text)];

    private static byte[] Tag(int tag, int value, int count = 1, int type = 4) => Ints(type << 16 | tag, count, value);

    private static byte[] Group(uint key, params byte[][] members) => [.. Ints((int)key, 0, 0), .. members.SelectMany(bytes => bytes), .. Ints(-1, 0, 0)];

    private static byte[] Text(uint key, string text) => [.. Ints((int)key, 2), .. Sized(text + "\0")];

    private static byte[] On(uint key) => Ints((int)key, 4, 4, -1);

    private byte[] Settings()
    {
        static byte[] Detector(string name) => Group(0x70000000, On(0x7000000B), Text(0x70000014, name), Text(0x70000010, "BP 505-545"));
        static byte[] Line(double nm) => Group(0x90000000, On(0x90000004), [.. Ints(unchecked((int)0x90000003), 5, 8), .. Reals(nm)]);
        byte[] detectors = Group(0x60000000, Detector("ChD"), Detector("Ch1"));
        byte[] track = Group(0x40000000, On(0x40000006), detectors, Group(0x80000000, Line(405), Line(561), Line(488)));
        byte[] bleach = Group(0x40000000, On(0x40000006), On(0x40000011), detectors);
        return Group(0x10000000, Text(0x10000004, Objective), Group(0x20000000, bleach, track));
    }
}
