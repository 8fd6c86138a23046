using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class FileCommandTests : CommandTest
{
    [Theory]
    [InlineData("--help", 0, "Examples:")]
    [InlineData("convert --help", 0, "restore convert cells.tif")]
    [InlineData("--version", 0, "1.")]
    [InlineData("info ./in.npy", 0, "ZYX, 2 x 3 x 4")]
    [InlineData("info ./in.npy --axes CYX", 0, "channel 2: 12 to 23, mean 17.5")]
    [InlineData("resotre ./in.npy", 2, "resotre is not a command")]
    [InlineData("info --axis ./in.npy", 2, "--axis is not an option")]
    [InlineData("info ./missing.tif", 2, "missing.tif does not exist")]
    [InlineData("info ./empty.tif", 2, "is empty")]
    [InlineData("info ./in.npy --axes YX", 2, "2 x 3 x 4")]
    [InlineData("convert ./in.npy", 2, "--output")]
    [InlineData("convert ./in.npy -o ./in.npy --force", 2, "input")]
    [InlineData("convert ./in.npy -o ./out.tif --type int3", 2, "--type")]
    [InlineData("psf -o ./out.tif", 2, "--from-bead")]
    [InlineData("psf gaussian:-1 -o ./out.tif", 2, "PSF")]
    [InlineData("psf gaussian:1e9 -o ./out.tif", 2, "limit")]
    [InlineData("psf gausian:1 -o ./out.tif", 2, "gaussian:2")]
    [InlineData("psf widefield:na=1.4,wavelength=520,index=1.51 -o ./out.tif", 2, "--voxel")]
    [InlineData("psf widefield:na=1.4,wavelength=520,index=1.51,pinhole=1 --voxel 9,9,9 -o ./out.tif", 2, "not valid")]
    [InlineData("psf confocal:na=1.4,wavelength=0.52,index=1.51 --voxel 9,9,9 -o ./out.tif", 2, "in nm")]
    public void AnswersAndLeavesNothingBehind(string line, int code, string text)
    {
        Save("in.npy", Npy("<f4", "2, 3, 4", BytesOf(Ramp(24))));
        Save("empty.tif", []);
        (int exit, string output, string error) = Execute(line);

        Assert.Equal(code, exit);
        Assert.Contains(text, code == 0 ? output : error);
        Assert.Empty(code == 0 ? error : output);
        Assert.Equal(["empty.tif", "in.npy"], FileNames());
    }

    [Fact]
    public void AnInterruptedConversionLeavesNothing()
    {
        Save("in.npy", Npy("<f4", "2, 2", BytesOf(Ramp(4))));
        Assert.Equal(130, Execute("convert ./in.npy -o ./out.fits", new CancellationToken(canceled: true)).Code);
        Assert.Equal(["in.npy"], FileNames());
    }

    [Fact]
    public void AFailingDiskGivesExitOne() => Assert.Equal(1, ExitCode.Explain(new AggregateException(new IOException("No space left on device"))).Code);

    [Fact]
    public void PsfRecordsItsGridAndItsSettings()
    {
        Assert.Equal(0, Execute("psf confocal:na=1.2,wavelength=520,index=1.33,excitation=488 --voxel 200,50,50 --size 5,9,11 -o ./psf.tif").Code);
        ImageDescription psf = DescriptionOf(PathOf("psf.tif"));
        Assert.Equal((new Shape(5, 9, 11), new VoxelSize(200, 50, 50)), (psf.Shape, psf.Voxel));
        Assert.Contains("excitation=488", psf.Metadata.Provenance);
        Assert.Equal(1, ValuesOf(PathOf("psf.tif")).Sum(), 1e-5);
    }

    [Fact]
    public void PsfDistilsABead()
    {
        Volume spot = Psf.Gaussian(0, 2, 2, new Shape(40, 40));
        Write("bead.tif", new ImageDescription(spot.Shape), [.. spot.Pixels.Select(value => 100 + 1e5f * value)]);
        Assert.Equal(0, Execute("psf --from-bead ./bead.tif -o ./psf.npy").Code);
        Assert.Equal(1 / (8 * Math.PI), ValuesOf(PathOf("psf.npy")).Max(), 1e-4);
    }
}
