using System.Buffers.Binary;

namespace Restore.App.Tests;

/// <summary>Builds FITS files as pipelines and cameras save them.</summary>
public abstract class FitsRunTest : RunTest
{
    protected const int Height = 40, Width = 48;
    protected const string Brief = "--prior adaptive --weight 0.1 --iterations 12 --tolerance 0 --threads 1 --force";
    protected const string Primary = "SIMPLE=T", Extension = "XTENSION='IMAGE'";

    protected static byte[] EmptyPrimary(string cards = "") => FitsUnit($"SIMPLE=T;BITPIX=8;NAXIS=0{cards}");

    protected static float[] Plane(Func<int, int, double> value, int height = Height, int width = Width) =>
        [.. Enumerable.Range(0, height * width).Select(i => (float)value(i / width, i % width))];

    /// <summary>Gaussian noise of deviation 1, the same on every call.</summary>
    protected static double Noise(int y, int x)
    {
        var random = new Random(y * 7919 + x * x * 31 + x);
        return Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
    }

    protected static byte[] Floats(string first, string cards, float[] values, int height = Height, int width = Width) =>
        Unit(first, -32, cards, Array.ConvertAll(values, BitConverter.SingleToInt32Bits), height, width);

    protected static byte[] Named(string name, float[] values, string cards = "") =>
        Floats(Extension, $";EXTNAME='{name}'{cards}", values);

    protected static byte[] Flags(string name, Func<int, int, int> flags, string cards = "")
    {
        int[] words = [.. Enumerable.Range(0, Height * Width).Select(i => flags(i / Width, i % Width))];
        return Unit(Extension, 32, $";EXTNAME='{name}'{cards}", words, Height, Width);
    }

    protected static string RepeatOf(string summary) =>
        summary.Split('\n').Select(line => line.Trim()).First(line => line.StartsWith("repeat", StringComparison.Ordinal))["repeat".Length..].Trim();

    protected void SaveFits(string name, params byte[][] units) => Save(name, [.. units.SelectMany(unit => unit)]);

    protected void SavePlane(string name, float[] values) => Write(name, new(new(Height, Width)), values);

    /// <summary>Restores in.fits briefly.</summary>
    protected float[] Restored(string options = "")
    {
        Succeed($"./in.fits -o ./out.fits {Brief} {options}".Trim());
        return ValuesOf(PathOf("out.fits"));
    }

    private static byte[] Unit(string first, int bits, string cards, int[] words, int height, int width)
    {
        int planes = words.Length / height / width;
        string size =
            planes == 1 ? $"NAXIS=2;NAXIS1={width};NAXIS2={height}" : $"NAXIS=3;NAXIS1={width};NAXIS2={height};NAXIS3={planes}";
        string counts = first == Extension ? ";PCOUNT=0;GCOUNT=1" : "";
        return FitsUnit($"{first};BITPIX={bits};{size}{counts}{cards}", BytesOf(Array.ConvertAll(words, BinaryPrimitives.ReverseEndianness)));
    }
}
