namespace Restore.Kernels.Pointwise;

/// <summary>An argument of a kernel: a tensor, or one number that stands at every pixel.</summary>
internal readonly record struct Operand(Tensor? Tensor, float Constant)
{
    /// <summary>The most arrays that a kernel can take. Those not given read as zero.</summary>
    public const int Limit = 7;

    public static implicit operator Operand(Tensor tensor) => new(tensor, 0);

    public static implicit operator Operand(double constant) => new(null, (float)constant);

    /// <summary>One component. An operand that has only one serves them all.</summary>
    public Operand Component(int index) => Tensor is { Components: > 1 } ? Tensor[index] : this;
}
