using Restore.Engine.Imaging.Camera.Borders;
using Restore.Engine.Imaging.Camera.Spikes;
using Restore.Engine.Imaging.Camera.Striping;
using Restore.Engine.Imaging.Maps;

namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// What is wrong with a scene's pixels. Offsets belong to places on the sensor, and come off as a region is read.
/// Padding and hot pixels are told by the pixels around them, and are left out as a piece is solved.
/// </summary>
internal sealed record Faults
{
    public static Faults None { get; } = new();

    /// <summary>The level of clipped pixels, which have lost their offsets.</summary>
    public float Ceiling { get; init; } = float.PositiveInfinity;

    public Padding? Padding { get; init; }

    public Stripes? Rows { get; init; }

    public Stripes? Columns { get; init; }

    public WarmPixels? WarmPixels { get; init; }

    public HotPixelRule? HotPixels { get; init; }

    public bool AreOfSeries { get; init; }

    public bool HasOffsets => Rows is not null || Columns is not null || WarmPixels is not null;

    /// <summary>The copies of a piece that it takes to correct it.</summary>
    public int Copies => (HasOffsets ? 1 : 0) + (Padding is null ? 0 : 1) + (HotPixels is { AreCommon: true } ? 1 : 0);

    public InputImages WithoutPadding(InputImages inputs) =>
        Padding is null ? inputs : inputs with { Pixels = Padding.LeftOutOf(inputs.Pixels) };

    public Scene WithoutOffsets(Scene scene) =>
        HasOffsets ? scene with { Read = (frame, region) => WithoutOffsets(scene.Read(frame, region), frame, region) } : scene;

    /// <summary>The images that are given are not changed.</summary>
    public InputImages WithoutOffsets(InputImages inputs, int frame, Region region)
    {
        if (!HasOffsets)
        {
            return inputs;
        }

        var result = new Volume(region.Size, [.. inputs.Pixels.Pixels]);
        var offsets = new Volume(new(region.Size.Height, region.Size.Width));
        float[] amounts = offsets.Pixels;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            Array.Clear(amounts);
            Rows?.AddTo(offsets, frame, region.Z + z, region);
            Columns?.AddTo(offsets, frame, region.Z + z, region);
            WarmPixels?.AddTo(offsets, region);
            Span<float> slice = result.Pixels.AsSpan(z * amounts.Length, amounts.Length);
            for (int i = 0; i < slice.Length; i++)
            {
                slice[i] -= IsMeasured(slice[i]) ? amounts[i] : 0;
            }
        }

        return inputs with { Pixels = result };
    }

    /// <summary>The scene with padding, masked and clipped pixels as NaN, for measuring offsets.</summary>
    public Scene OnlyMeasured(Scene scene) => scene with
    {
        Read = (frame, region) =>
        {
            InputImages part = WithoutPadding(LeftOut.Unfitted(scene.Read(frame, region), null));
            Volume image = part.Pixels;
            float[] pixels = [.. image.Pixels];
            for (int i = 0; i < pixels.Length; i++)
            {
                pixels[i] = pixels[i] < Ceiling ? pixels[i] : float.NaN;
            }

            return new(new(image.Shape, pixels)) { Flat = part.Flat };
        },
    };

    private bool IsMeasured(float pixel) => pixel < Ceiling && pixel != Padding?.Value;
}
