using Restore.Engine.Images;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Sets;

/// <summary>x_i = values_i wherever mask_i is not zero.</summary>
internal sealed class KnownPixels(Field values, Volume mask) : ConvexSet
{
    private readonly Field known = new Volume(mask.Shape, [.. mask.Pixels.Select(Math.Abs)]);

    internal override bool IsSeparable => true;

    // On a grid larger than the frame the mask is zero, which is just what is meant.
    internal override bool IsTiedToFrame => false;

    public override void Project(Tensor x, Tensor result) => default(Choose).Run(result, 0, known.On(x), values.On(x), x);

    internal override double? Size(long pixels) =>
        Math.Sqrt(values.Volume!.Pixels.Where((_, i) => mask.Pixels[i] != 0).DefaultIfEmpty().Average(value => (double)value * value));

    internal override void Check(Shape shape)
    {
        values.Require(shape, "image of known pixels");
        known.Require(shape, "mask");
    }
}
