using Restore.Engine.Imaging.Speckle;

namespace Restore.App.Reports;

/// <summary>Speckle is shown in decibels, and what was removed as a ratio: a difference would only show where the image is bright.</summary>
internal static class SpecklePictures
{
    private const float RatioReach = 6;

    public static Thumbnail[] Of(Volume observed, Volume restored, RestoreOptions options)
    {
        Volume before = InDecibels(observed, options);
        Volume after = InDecibels(restored, options with { Offset = 0 });
        var ratio = new Volume(before.Shape, [.. before.Pixels.Zip(after.Pixels, (input, output) => input - output)]);
        (float Low, float High) range = Thumbnail.Range(after);
        return
        [
            Thumbnail.Of("Before, in decibels", before, range),
            Thumbnail.Of("After, in decibels", after, range),
            Thumbnail.Of($"Before over after, within {RatioReach} dB. It should look like speckle", ratio, (-RatioReach, RatioReach)),
        ];
    }

    /// <summary>The middle slice, which is all that a page shows.</summary>
    private static Volume InDecibels(Volume image, RestoreOptions options)
    {
        Volume slice = image.Crop(new(image.Shape.Depth / 2, 0, 0, new(image.Shape.Height, image.Shape.Width)));
        return new(slice.Shape, Array.ConvertAll(slice.Pixels, pixel => (float)DecibelScale.FromIntensity(options.Signal(pixel))));
    }
}
