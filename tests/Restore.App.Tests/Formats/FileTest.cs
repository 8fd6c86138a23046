using System.Text;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Tests;

/// <summary>Gives each test an empty folder, and builds files in it without the product's writers.</summary>
public abstract class FileTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("restore-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Every value of a file, in the order TCZYX.</summary>
    private protected static float[] ValuesOf(string path, ReadOptions? options = null)
    {
        using ImageReader reader = ImageFiles.Open(path, options);
        int channels = reader.Description.Channels;
        return [.. Enumerable.Range(0, reader.Description.Times * channels).SelectMany(i => reader.Read(i / channels, i % channels).Pixels)];
    }

    private protected static ImageDescription DescriptionOf(string path, ReadOptions? options = null)
    {
        using ImageReader reader = ImageFiles.Open(path, options);
        return reader.Description;
    }

    protected static void AssertRefused(string naming, Action action) => Assert.Contains(naming, Assert.Throws<InvalidInputException>(action).Message);

    protected static float[] Ramp(int count) => [.. Enumerable.Range(0, count).Select(i => (float)i)];

    protected static byte[] BytesOf<T>(params T[] values)
        where T : struct => System.Runtime.InteropServices.MemoryMarshal.AsBytes<T>(values).ToArray();

    protected static byte[] Npy(string type, string shape, byte[] data, bool fortran = false)
    {
        string text = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text), .. data];
    }

    /// <summary>One FITS unit, from cards written as KEY=value and parted by semicolons.</summary>
    protected static byte[] FitsUnit(string cards, params byte[] data)
    {
        string header = string.Concat(cards.Split(';').Select(card => card.Split('=')).Select(card => $"{card[0],-8}= {card[1],20}".PadRight(80))) + "END";
        return [.. Encoding.ASCII.GetBytes(header.PadRight((header.Length + 2879) / 2880 * 2880)), .. data, .. new byte[(2880 - data.Length % 2880) % 2880]];
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    protected string[] FileNames() => [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path)).Order()];

    private protected string Convert(string input, string name, SampleType? type = null)
    {
        using ImageReader reader = ImageFiles.Open(input);
        Conversion.Copy(reader, PathOf(name), new WriteOptions(type), CancellationToken.None);
        return PathOf(name);
    }

    /// <summary>Writes values, in the order TCZYX, with the product's writer.</summary>
    private protected string Write(string name, ImageDescription image, float[] values, SampleType? type = null)
    {
        using ImageWriter writer = ImageFiles.Create(PathOf(name), image, new WriteOptions(type));
        foreach ((int i, float[] volume) in values.Chunk((int)image.Shape.Count).Index())
        {
            writer.Write(i / image.Channels, i % image.Channels, new Volume(image.Shape, volume));
        }

        writer.Commit();
        return PathOf(name);
    }
}
