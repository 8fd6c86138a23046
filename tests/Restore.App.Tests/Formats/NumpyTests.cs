using Restore.Formats;

namespace Restore.App.Tests;

public sealed class NumpyTests : FileTest
{
    [Theory]
    [InlineData("|b1", new byte[] { 1 }, 1)]
    [InlineData("|i1", new byte[] { 0xFE }, -2)]
    [InlineData(">u2", new byte[] { 1, 2 }, 258)]
    [InlineData("<i4", new byte[] { 0, 0xFF, 0xFF, 0xFF }, -256)]
    [InlineData("<f2", new byte[] { 0, 0x3E }, 1.5f)]
    [InlineData("<f4", new byte[] { 0, 0, 0x80, 0x7F }, float.NaN)]
    [InlineData(">f8", new byte[] { 0xC0, 0, 0, 0, 0, 0, 0, 0 }, -2)]
    public void ReadsEachType(string type, byte[] data, float expected) => Assert.Equal([expected], ValuesOf(Save("a.npy", Npy(type, "1,", data))));

    [Fact]
    public void ReadsFortranOrderAndNamedAxes()
    {
        // Wide enough to be read in several pieces.
        const int Rows = 3, Columns = 200_000;
        float[] values = ValuesOf(Save("a.npy", Npy("<f4", $"{Rows}, {Columns}", BytesOf(Ramp(Rows * Columns)), fortran: true)));
        Assert.True(values.SequenceEqual(Enumerable.Range(0, values.Length).Select(i => (float)(i % Columns * Rows + i / Columns))));
        Assert.Equal([0, 3, 1, 4, 2, 5], ValuesOf(Save("b.npy", Npy("<f4", "1, 2, 3", BytesOf(Ramp(6)))), new ReadOptions("YXC")));
    }

    [Theory]
    [InlineData("<c32", "1, 1", "complex128")]
    [InlineData("|O", "1, 1", "not plain numbers")]
    [InlineData("<f4", "0, 4", "empty")]
    [InlineData("<f4", "100000, 100000", "truncated")]
    [InlineData("<f4", "9999999999, 1", "limit")]
    [InlineData("<f8", "1, 1", "float32")]
    public void RefusesWithTheCause(string type, string shape, string naming) => AssertRefused(naming, () => ValuesOf(Save("a.npy", Npy(type, shape, BytesOf(1e300)))));
}
