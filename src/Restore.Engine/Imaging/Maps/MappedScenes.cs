namespace Restore.Engine.Imaging.Maps;

/// <summary>A scene without what its maps explain, so that none of that is taken for a fault of the camera.</summary>
internal static class MappedScenes
{
    /// <summary>With NaN in the pixels that are left out.</summary>
    public static Scene Fitted(Scene scene) =>
        scene with { Read = (frame, region) => LeftOut.Unfitted(scene.Read(frame, region), null) };

    /// <summary>
    /// Divided by the flat, whose lines and specks would look like offsets. The sample gives its typical value.
    /// </summary>
    public static Scene Flattened(Scene scene, InputImages[] sample, RestoreOptions options)
    {
        if (sample[0].Flat is null)
        {
            return scene;
        }

        var scales = MapScales.Measure([.. sample.Select(crop => LeftOut.Unfitted(crop, null))]);
        return scene with { Read = (frame, region) => Flattened(scene.Read(frame, region), scales, options) };
    }

    private static InputImages Flattened(InputImages part, MapScales scales, RestoreOptions options) =>
        part with { Pixels = NoiseMap.Divided(part.Pixels, NoiseMap.RelativeFlat(part, scales)!, options) };
}
