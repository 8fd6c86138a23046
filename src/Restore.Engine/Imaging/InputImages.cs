namespace Restore.Engine.Imaging;

/// <summary>A part of the input, with the same part of each image that goes with it.</summary>
internal sealed record InputImages(Volume Pixels, Volume? Background = null, Volume? Start = null)
{
    /// <inheritdoc cref="RestoreOptions.VarianceImage"/>
    public Volume? Variance { get; init; }

    /// <inheritdoc cref="RestoreOptions.MaskImage"/>
    public Volume? Mask { get; init; }

    /// <inheritdoc cref="RestoreOptions.FlatImage"/>
    public Volume? Flat { get; init; }

    /// <summary>The slice, row and column of the input at which this part begins.</summary>
    public Shape Origin { get; init; }

    public Shape Shape => Pixels.Shape;

    /// <summary>Whether pixels of one brightness differ in their noise.</summary>
    public bool HasNoiseMap => Variance is not null || Flat is not null;

    public bool HasMaps => HasNoiseMap || Mask is not null;

    /// <summary>The images that are present, always in the same order.</summary>
    public IEnumerable<Volume> All => new[] { Pixels, Background, Start, Variance, Mask, Flat }.OfType<Volume>();

    public static InputImages Of(Volume pixels, RestoreOptions options) => new(pixels, options.BackgroundImage, options.StartImage)
    {
        Variance = options.VarianceImage,
        Mask = options.MaskImage,
        Flat = options.FlatImage,
    };

    public InputImages Crop(Region region) => region.Size == Shape
        ? this
        : Map(image => image.Crop(region)) with { Origin = Shape.From(axis => Origin[axis] + region.Start(axis)) };

    /// <summary>The same change to every image that is present.</summary>
    public InputImages Map(Func<Volume, Volume> change)
    {
        Volume? Changed(Volume? image) => image is null ? null : change(image);
        return new(change(Pixels), Changed(Background), Changed(Start))
        {
            Variance = Changed(Variance),
            Mask = Changed(Mask),
            Flat = Changed(Flat),
            Origin = Origin,
        };
    }
}
