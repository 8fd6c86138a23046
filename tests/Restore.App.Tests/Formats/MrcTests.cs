using System.IO.Compression;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class MrcTests : FileTest
{
    private static readonly ushort[] Counts = [.. Ramp(24).Select(value => (ushort)value)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryModeIsReadInBothByteOrders(bool bigEndian)
    {
        float[] Read<T>(int mode, params T[] pixels)
            where T : struct => ValuesOf(Save("a.mrc", new MrcSample(1, 1, 2, mode, bigEndian).Marked().Holding(pixels)));
        Assert.Equal([-100, 7], Read<sbyte>(0, -100, 7));
        Assert.Equal([-300, 7], Read<short>(1, -300, 7));
        Assert.Equal([-0.25f, 7], Read<float>(2, -0.25f, 7));
        Assert.Equal([40000, 7], Read<ushort>(6, 40000, 7));
        Assert.Equal([-0.5f, 7], Read(12, (Half)(-0.5), (Half)7));
        Assert.Equal([1, 4, 2, 5, 3, 6], Read<byte>(16, 1, 2, 3, 4, 5, 6));
        AssertRefused("Fourier", () => Read<float>(4, 1, 2, 3, 4));
        AssertRefused("4 bits", () => Read<byte>(101, 1));
    }

    [Fact]
    public void BytesAreUnsignedWhereTheHeaderShowsIt()
    {
        float Read(Func<MrcSample, MrcSample> change) => ValuesOf(Save("a.mrc", change(new(1, 1, 1, 0)).Holding<byte>([200])))[0];
        Assert.Equal(200, Read(old => old));
        Assert.Equal(-56, Read(old => old.With(76, -56f, -56f)));
        Assert.Equal(200, Read(file => file.Marked().With(76, 0f, 200f)));
        Assert.Equal(200, Read(file => file.Marked().With(152, 1146047817, 0)));
        Assert.Equal(-56, Read(file => file.Marked().With(152, 1146047817, 1)));
    }

    [Fact]
    public void PermutedAxesKeepTheirOrderAndTakeTheirOwnSpacing()
    {
        MrcSample map = new MrcSample(2, 3, 4, 6).With(64, 3, 1, 2).With(28, 10, 20, 40).With(40, 10f, 40f, 120f).Extended([9, 9]);
        string path = Save("a.map", map.Holding(Counts));
        Assert.Equal(Ramp(24), ValuesOf(path));
        Assert.Equal((new Shape(2, 3, 4), new VoxelSize(0.2, 0.1, 0.3)), (DescriptionOf(path).Shape, DescriptionOf(path).Voxel));
    }

    [Theory]
    [InlineData("a.mrc", 1, 4, "ZYX")]
    [InlineData("a.rec", 0, 4, "ZYX")]
    [InlineData("a.mrc", 0, 1, "TYX")]
    [InlineData("a.mrcs", 0, 4, "TYX")]
    [InlineData("a.mrc", 401, 2, "TZYX")]
    public void SectionsAreSlicesOrImages(string name, int group, int perVolume, string axes) =>
        Assert.Equal(axes, DescriptionOf(Save(name, new MrcSample(4, 2, 3, 6).Marked().With(88, group).With(36, perVolume).Holding(Counts))).Axes);

    [Fact]
    public void AGzippedMapIsReadAndItsResultIsOmeTiff()
    {
        using (var packed = new GZipStream(File.Create(PathOf("a.map.gz")), CompressionLevel.Fastest))
        {
            packed.Write(new MrcSample(2, 3, 4, 6).Holding(Counts));
        }

        Assert.Equal(Ramp(24), ValuesOf(PathOf("a.map.gz")));
        Assert.Equal(PathOf("a.restored.ome.tif"), ImageNames.Beside(PathOf("a.map.gz")));
    }

    [Theory]
    [InlineData(0, false, new float[] { 0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11 })]
    [InlineData(1, true, new float[] { 0, 2, 4, 1, 3, 5, 6, 8, 10, 7, 9, 11 })]
    [InlineData(2, false, new float[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 })]
    public void DeltaVisionSectionsComeInThreeOrders(short order, bool bigEndian, float[] expected)
    {
        string path = Save("a.dv", MrcSample.DeltaVision(12, 1, 1, times: 2, order, bigEndian).Holding(Counts[..12]));
        Assert.Equal(expected, ValuesOf(path));
        Assert.Equal(("TCZYX", new VoxelSize(300, 100, 100)), (DescriptionOf(path).Axes, DescriptionOf(path).Voxel));
    }

    [Fact]
    public void DeltaVisionGivesItsOpticsAndTimeStep()
    {
        ImageMetadata metadata = DescriptionOf(Save("a.dv", TimeLapse())).Metadata;
        Assert.Equal((1.42, 1.518, 2.5), (metadata.Optics!.NumericalAperture, metadata.Optics.ImmersionIndex, metadata.TimeStep));
        Assert.Equal([(475, 525), (575, 632)], metadata.Optics.Channels.Select(channel => (channel.Excitation!.Value, channel.Emission!.Value)));
    }

    [Fact]
    public void SectionsThatDoNotAddUpNeedAxes()
    {
        string path = Save("a.dv", MrcSample.DeltaVision(3, 2, 4).Holding(Counts));
        AssertRefused("--axes ZYX", () => ValuesOf(path));
        Assert.Equal(Ramp(24), ValuesOf(path, new("ZYX")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DamageEndsInAResultOrACleanError(bool isDeltaVision)
    {
        byte[] original = isDeltaVision ? TimeLapse() : new MrcSample(4, 2, 3, 6).Marked().With(88, 401).With(36, 2, 9, 9, 9).Holding(Counts);
        (int read, int refused) = Mutants.AssertSurvived(original, bytes => ValuesOf(Save("mutant", bytes)));
        Assert.True(read > 50 && refused > 50, $"{read} read, {refused} refused");
    }

    private static byte[] TimeLapse()
    {
        static float[] Section(int index) => [0, 0, 0, 1 + index / 2 * 2.5f, 0, 0, 0, 0, 0, 0, 0, 0, 475 + index % 2 * 100, 0];
        return MrcSample.DeltaVision(6, 2, 2, times: 3, order: 1).With<short>(128, 2, 12)
            .Extended([.. Enumerable.Range(0, 6).SelectMany(Section)]).Holding(Counts);
    }
}
