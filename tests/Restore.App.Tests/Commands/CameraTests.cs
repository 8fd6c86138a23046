using System.Text.Json;

namespace Restore.App.Tests;

/// <summary>A camera's faults from the command line: what is said, what repeats them, and tiles.</summary>
public sealed class CameraTests : RunTest
{
    private const string Line = "./in.tif --psf gaussian:1 --offset 100 --iterations 10 --tolerance 0 --threads 1";
    private const string Optics = "--psf widefield:na=1.4,wavelength=520,index=1.515";
    private const int Height = 48, Width = 600, Times = 3;

    [Fact]
    public void EveryFaultIsReportedAndTheRepeatAndShardsGiveTheSame()
    {
        WriteFaultySeries();
        string summary = Succeed($"{Line} -o ./auto.tif --report ./auto.json");
        Assert.All((string[])["clipped", "border", "stripes", "hot", "bleaching"], topic => Assert.Contains($"  {topic} ", summary));

        string repeat = Repeat("auto.json");
        Assert.StartsWith("--saturation 1023 --no-data border --hot-pixels likely --stripes columns --bleaching ", repeat);
        Succeed($"./in.tif --psf gaussian:1 --offset 100 --threads 1 -o ./again.tif {repeat}");
        Assert.Equal(ValuesOf(PathOf("auto.tif")), ValuesOf(PathOf("again.tif")));

        for (int shard = 1; shard <= 2 * Times; shard++)
        {
            Succeed($"{Line} -o ./tiled.tif --shard {shard}/{2 * Times}");
        }

        AssertClose(PathOf("auto.tif"), PathOf("tiled.tif"));
    }

    [Fact]
    public void EachLookCanBeTurnedOffAndAnEarlierReleasesRunHasNone()
    {
        const string Off = "--saturation none --no-data none --hot-pixels none --stripes none --bleaching none";
        WriteFaultySeries(hasHotPixels: false);
        Succeed($"{Line} {Off} -o ./off.tif --report ./off.json");
        Assert.Equal(0, Result("off.json").GetProperty("found").GetArrayLength());

        string chosen = Repeat("off.json"), plan = PathOf("old.tif.tiles/plan.json");
        Succeed($"{Line} -o ./old.tif --shard 1/{Times}");
        Array.ForEach(Directory.GetFiles(PathOf("old.tif.tiles"), "t0-*"), File.Delete);
        string begun = JsonDocument.Parse(File.ReadAllText(plan)).RootElement.GetProperty("groups")[0].GetProperty("options").GetString()!;
        string asThen = chosen[chosen.IndexOf("--noise", StringComparison.Ordinal)..];
        File.WriteAllText(plan, File.ReadAllText(plan).Replace(begun, asThen).Replace("\"version\": 3", "\"version\": 2"));
        Succeed($"{Line} -o ./old.tif --resume");
        AssertClose(PathOf("off.tif"), PathOf("old.tif"));
    }

    [Theory]
    [InlineData(true, "--psf gaussian:1 --voxel 0.18,0.1,0.1", "give 180,100,100")]
    [InlineData(false, $"{Optics} --voxel 0.18,0.1,0.1", "light microscope")]
    [InlineData(false, "--psf gaussian:1 --voxel 0.18,100,100", "Give 180,100,100")]
    public void AVoxelInMicrometresIsRefused(bool isInFile, string options, string naming)
    {
        WriteStack(isInFile);
        Refuse($"./stack.tif -o ./out.tif {options}", naming);
    }

    [Theory]
    [InlineData(false, "0.18,0.1,0.1", 0.1)]
    [InlineData(true, "0.18,0.1,0.1nm", 0.1)]
    [InlineData(true, "0.18,0.065,0.065um", 65)]
    public void AVoxelThatNothingContradictsOrThatHasAUnitIsTaken(bool isInFile, string voxel, double width)
    {
        WriteStack(isInFile);
        Succeed($"./stack.tif -o ./out.tif {Quick} --voxel {voxel}");
        Assert.Equal(width, DescriptionOf(PathOf("out.tif")).Voxel!.Value.X, 1e-4);
    }

    private void WriteStack(bool hasVoxel) => Write(
        "stack.tif",
        new(new(4, 16, 16)) { Voxel = hasVoxel ? new(180, 100, 100) : null },
        [.. Enumerable.Range(0, 4 * 16 * 16).Select(i => 50f + i % 7)]);

    private void WriteFaultySeries(bool hasHotPixels = true)
    {
        var random = new Random(1);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        double[] stripes = [.. Enumerable.Range(0, Width).Select(_ => 6 * Normal())];
        float Pixel(int index)
        {
            int time = index / Width / Height, y = index / Width % Height, x = index % Width;
            double spot = 2000 * Math.Exp(-(Math.Pow(y - 24, 2) + Math.Pow(x - 450, 2)) / 18);
            double light = (90 + 60 * Math.Sin(x / 15.0 + y / 6.0) + spot) / (1 + time);
            double hot = hasHotPixels && random.Next(400) == 0 ? 500 : 0;
            return x < y / 2 ? 0 : (float)Math.Min(1023, Math.Round(100 + light + Math.Sqrt(light) * Normal() + stripes[x] + hot));
        }

        Write("in.tif", new(new(Height, Width)) { Times = Times }, [.. Enumerable.Range(0, Times * Height * Width).Select(Pixel)]);
    }

    private string Repeat(string report) => Result(report).GetProperty("repeat").GetString()!;

    private JsonElement Result(string report) => JsonDocument.Parse(File.ReadAllText(PathOf(report))).RootElement.GetProperty("results")[0];
}
