using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using Restore.Formats;

namespace Restore.App.Tests;

public sealed class OmeOpticsTests : FileTest
{
    private const string Turret = """
        <OME><Instrument ID="I"><Objective ID="A" LensNA="0.3" Immersion="Air"/><Objective ID="B" LensNA="1.2" Immersion="Water"/></Instrument>
        <Image><ObjectiveSettings ID="B"/><Pixels DimensionOrder="XYZCT" SizeX="1" SizeY="1" SizeZ="1" SizeC="2" SizeT="1">
        <Channel AcquisitionMode="SpinningDiskConfocal" EmissionWavelength="0.5" EmissionWavelengthUnit="um" ExcitationWavelength="488"/>
        <Channel AcquisitionMode="WideField" ContrastMethod="DIC" EmissionWavelength="0"/></Pixels></Image></OME>
        """;

    [Fact]
    public void ReadsTheObjectiveThatWasUsedAndEachChannelsLight()
    {
        FileOptics optics = DescriptionOf(Sample(Turret)).Metadata.Optics!;
        Assert.Equal((1.2, 1.333), (optics.NumericalAperture, optics.ImmersionIndex));
        Assert.Equal(new() { Modality = Modality.SpinningDisk, Emission = 500, Excitation = 488 }, optics.Of(0));
        Assert.Equal(new() { Modality = Modality.Transmitted }, optics.Of(1));
    }

    [Fact]
    public void GuessesNoObjectiveAmongSeveral() =>
        Assert.Null(DescriptionOf(Sample(Turret.Replace("<ObjectiveSettings ID=\"B\"/>", ""))).Metadata.Optics!.NumericalAperture);

    [Fact]
    public void WritesOpticsInTheOrderOfTheSchema()
    {
        using Tiff tiff = Tiff.Open(Convert(Sample(Turret), "out.ome.tif"), "r");
        XElement[] elements = [.. XElement.Parse(tiff.GetField(TiffTag.IMAGEDESCRIPTION)[0].ToString()).Descendants()];
        string Values(string name) => string.Join(' ', elements.Attributes(name).Select(attribute => attribute.Value));

        Assert.Equal(
            "Instrument Objective Image Description InstrumentRef ObjectiveSettings Pixels Channel Channel TiffData",
            string.Join(' ', elements.Select(element => element.Name.LocalName)));
        Assert.Equal("1.2", Values("LensNA"));
        Assert.Equal("1.333", Values("RefractiveIndex"));
        Assert.Equal("500", Values("EmissionWavelength"));
        Assert.Equal("488", Values("ExcitationWavelength"));
        Assert.Equal("SpinningDiskConfocal BrightField", Values("AcquisitionMode"));
    }

    private string Sample(string xml) => new TiffSample(1, 1) { Description = xml }.Save(PathOf("a.tif"), [1, 2]);
}
