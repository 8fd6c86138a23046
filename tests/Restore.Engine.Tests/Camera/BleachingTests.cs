using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;
using static Restore.Engine.Tests.Exposures;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class BleachingTests
{
    private const int Frames = 12;

    private static readonly Volume Specimen = Ridges(new(64, 64));
    private static readonly RestoreOptions Camera = new() { Offset = Offset, Gain = 2, ReadNoise = 3 };

    [Fact]
    public void TheLastFrameIsAsGoodAsOnItsOwnAndTheWeightNeverJumps()
    {
        static double Light(int time) => 20 * Math.Pow(0.01, time / (Frames - 1.0));
        Volume[] series = Series(Light);
        Backend backend = TestBackends.Get("cpu");
        Recipe recipe = Tuner.Choose(SceneOf(series), Camera, backend, default);

        Volume truth = Specimen.Map(value => value * Light(Frames - 1));
        Volume shared = Restorer.Apply(recipe.ForFrame(Frames - 1), new(series[^1]), backend, default).Image;
        Assert.InRange(Scenes.Gain(shared, Restored(series[^1], Camera).Image, truth), -0.3, 1);
        Assert.All(Enumerable.Range(1, Frames - 1), time => Assert.InRange(recipe.ForFrame(time).Weight / recipe.ForFrame(time - 1).Weight, 1, 1.4));
    }

    [Fact]
    public void ASteadySeriesABlankLastFrameAndAGivenWeightAreNotFollowed()
    {
        Assert.Null(Tuner.Survey(SceneOf(Series(_ => 1)), Camera).Recipe.Bleaching);
        Assert.Null(Tuner.Survey(SceneOf(Series(time => time < Frames - 1 ? 1 : 0)), Camera).Recipe.Bleaching);
        Assert.Null(Tuner.Survey(SceneOf(Series(time => 2.0 / (1 + time))), Camera with { Weight = 0.1 }).Recipe.Bleaching);
    }

    private static Volume[] Series(Func<int, double> light) =>
        [.. Enumerable.Range(0, Frames).Select(time => Specimen.Map(value => value * light(time)).Shot(seed: time))];

    private static Scene SceneOf(Volume[] series) => new(Specimen.Shape, Frames, (time, region) => new(series[time].Crop(region)));
}
