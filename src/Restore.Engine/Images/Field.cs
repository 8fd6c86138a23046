using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Images;

/// <summary>A value at each pixel: one number, a host array that is uploaded on first use, or a tensor.</summary>
internal readonly record struct Field(double Constant, Volume? Volume = null, Tensor? Tensor = null)
{
    public bool IsConstant => Volume is null && Tensor is null;

    public static implicit operator Field(double constant) => new(constant);

    public static implicit operator Field(Volume volume) => new(0, volume);

    public static implicit operator Field(Tensor tensor) => new(0, null, tensor);

    /// <summary>The values on the grid of <paramref name="like"/>. An array smaller than the grid lies at its origin.</summary>
    public Operand On(Tensor like) =>
        Tensor ?? (Volume is null ? (Operand)Constant : like.Workspace.Cached(Volume, like.Shape, Upload));

    public double Mean() => Tensor is not null ? Tensor.Sum() / Tensor.Shape.Count : Volume?.Pixels.Average() ?? Constant;

    /// <summary>The root of the mean square.</summary>
    public double Size() => Math.Sqrt(Tensor?.Dot(Tensor) / Tensor?.Shape.Count ?? Volume?.Pixels.Average(value => (double)value * value) ?? Constant * Constant);

    public double Largest() => Tensor is not null ? Math.Max(Tensor.Max(), -Tensor.Min()) : Volume?.Pixels.Max(Math.Abs) ?? Math.Abs(Constant);

    /// <summary>Refuses an array that does not cover a grid of the given shape, or that has gaps.</summary>
    public void Require(Shape shape, string role)
    {
        if (Volume is not null && Volume.Shape != shape)
        {
            throw new InvalidInputException($"its {role} is {Volume.Shape}, but must be {shape}.");
        }

        if (Volume is not null && !Volume.Pixels.All(float.IsFinite))
        {
            throw new InvalidInputException($"its {role} holds NaN or infinite values. Set them to 0 and leave them out with a mask.");
        }
    }

    private static Tensor Upload(Volume volume, Workspace workspace, Shape shape)
    {
        // Fresh memory: clearing a recycled tensor inside a sweep would run after this write.
        Tensor tensor = workspace.Allocate(shape);
        tensor.Write(Region.All(volume.Shape), volume.Pixels);
        return tensor;
    }
}
