using System.Text;
using Restore.Formats;
using Restore.Formats.Sequences;
using Restore.Formats.Storage;
using Restore.Formats.Tiff;

namespace Restore.App.Tests;

public sealed class OmeSetTests : FileTest
{
    // More than stay open at once.
    private const int Members = 11;

    [Theory]
    [InlineData("set.companion.ome")]
    [InlineData("7.ome.tif")]
    public void AnyFileOpensTheWholeSet(string name)
    {
        SaveSet();
        Assert.Equal("CZYX", DescriptionOf(PathOf(name)).Axes);
        Assert.Equal(Ramp(2 * Members), ValuesOf(PathOf(name)));
    }

    [Fact]
    public void AMemberThatIsNotJoinedGivesItsOwnPlanes()
    {
        SaveSet();
        Assert.Equal([7f, Members + 7], ValuesOf(PathOf("7.ome.tif"), new() { JoinsOmeSets = false }));
    }

    [Fact]
    public void AMissingMemberIsNamed()
    {
        string companion = SaveSet();
        File.Delete(PathOf("3.ome.tif"));
        AssertRefused("3.ome.tif is missing", () => ValuesOf(companion));
    }

    [Fact]
    public void ASetStaysInItsFolder()
    {
        string xml = File.ReadAllText(SaveSet());
        Directory.CreateDirectory(PathOf("inner"));
        string inner = Save("inner/set.companion.ome", Encoding.UTF8.GetBytes(xml.Replace("FileName=\"", "FileName=\"../")));
        AssertRefused("outside its own folder", () => ValuesOf(inner));
    }

    [Fact]
    public void MembersAreInputsAndABatchTakesThemOnce()
    {
        string companion = SaveSet();
        AssertRefused("never replaced", () => new OutputGuard([PathOf("0.ome.tif")], force: true).Check(PathOf("5.ome.tif")));
        Assert.Equal([companion], OmeMembers.OncePerSet(FileNames().Select(PathOf)));
    }

    [Fact]
    public void EveryMemberTellsOneSetFromAnother()
    {
        SaveSet();
        Assert.Equal(FileNames().Select(PathOf).Order(), ImageFiles.TellingFiles(PathOf("7.ome.tif")).Order());
    }

    [Fact]
    public void ASequenceLeavesOutTheCompanion()
    {
        SaveSet();
        SequenceFiles sequence = SequenceFiles.Find([PathOf("")], []);
        Assert.Equal(Ramp(2 * Members), ValuesOf(sequence.Path, new() { Sequence = sequence, Axes = "ZCYX" }));
    }

    [Fact]
    public void SeriesChoosesAnImage()
    {
        static string Image(int page) =>
            $"""<Image><Pixels DimensionOrder="XYZCT" SizeX="1" SizeY="1" SizeZ="1" SizeC="1" SizeT="1"><TiffData IFD="{page}"/></Pixels></Image>""";
        string path = new TiffSample(1, 1) { Description = $"<OME>{Image(1)}{Image(0)}</OME>" }.Save(PathOf("a.tif"), [5, 6]);
        Assert.Equal([6f], ValuesOf(path));
        Assert.Equal([5f], ValuesOf(path, new() { Series = 2 }));
    }

    [Fact]
    public void ADamagedCompanionIsReadOrRefused() =>
        Assert.NotEqual(0, Mutants.AssertSurvived(File.ReadAllBytes(SaveSet()), bytes => ValuesOf(Save("set.companion.ome", bytes))).Refused);

    // A file for each slice, with both its channels.
    private string SaveSet()
    {
        var xml = new StringBuilder($"""<OME><Image><Pixels DimensionOrder="XYCZT" SizeX="1" SizeY="1" SizeZ="{Members}" SizeC="2" SizeT="1">""");
        for (int z = 0; z < Members; z++)
        {
            string entry = $"""<TiffData FirstZ="{z}"><UUID FileName="{z}.ome.tif">u{z}</UUID></TiffData>""";
            xml.Append(entry);
            new TiffSample(1, 1) { Description = $"""<OME UUID="u{z}"><BinaryOnly MetadataFile="set.companion.ome"/></OME>""" }
                .Save(PathOf($"{z}.ome.tif"), [(byte)z, (byte)(Members + z)]);
        }

        return Save("set.companion.ome", Encoding.UTF8.GetBytes(xml + "</Pixels></Image></OME>"));
    }
}
