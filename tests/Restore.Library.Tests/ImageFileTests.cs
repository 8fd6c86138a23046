using Restore.Formats;

namespace Restore.Library.Tests;

public sealed class ImageFileTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("restore-test-").FullName;
    private readonly string input;

    /// <summary>Two channels of 3 x 4 x 5 bytes that count up from 0, as NumPy saves them.</summary>
    public ImageFileTests()
    {
        input = Path.Combine(folder, "in.npy");
        string header = "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 3, 4, 5), }".PadRight(117) + "\n";
        File.WriteAllBytes(input, [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. header.Select(letter => (byte)letter), .. Enumerable.Range(0, 120).Select(i => (byte)i)]);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void NewVolumesAreSavedWithTheInputsAxes()
    {
        string output = Path.Combine(folder, "out.ome.tif");
        using (ImageFile file = OpenInput())
        {
            Assert.Equal(255, file.Saturation);
            Assert.Empty(file.SaveAs(output, (time, channel) => new(file.Shape, [.. file.Read(time, channel).Pixels.Select(value => value / 2)])));
        }

        using var saved = ImageFile.Open(output);
        Assert.Equal(("CZYX", new Shape(3, 4, 5), 1, 2), (saved.Axes, saved.Shape, saved.Times, saved.Channels));
        Assert.Equal(Enumerable.Range(60, 60).Select(i => i / 2f), saved.Read(0, 1).Pixels);
    }

    [Fact]
    public void ARefusedSaveLeavesTheFolderAsItWas()
    {
        byte[] before = File.ReadAllBytes(input);
        using ImageFile file = OpenInput();
        Assert.Throws<InvalidInputException>(() => file.SaveAs(input, file.Read));
        Assert.Throws<InvalidInputException>(() => file.SaveAs(input, file.Read, overwrite: true));
        Assert.Throws<InvalidInputException>(() => file.SaveAs(Path.Combine(folder, "out.png"), file.Read));
        Assert.Throws<InvalidInputException>(() => file.SaveAs(Path.Combine(folder, "out.tif"), (_, _) => new(new(4, 5))));
        Assert.Equal([input], Directory.GetFiles(folder));
        Assert.Equal(before, File.ReadAllBytes(input));
    }

    private ImageFile OpenInput() => ImageFile.Open(input, new() { Axes = "CZYX" });
}
