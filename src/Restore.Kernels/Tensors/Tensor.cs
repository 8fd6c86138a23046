using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Kernels;

/// <summary>
/// Float32 values on a device: a grid with one or more components at each pixel. The solver owns the
/// tensors that it passes to functions, operators and maps; they are valid until it returns.
/// </summary>
public sealed class Tensor
{
    // Rows are padded to the widest vector, so that no loop has a remainder. The padding holds anything.
    private const int RowAlignment = 16;

    private Tensor[]? parts;

    internal Tensor(Workspace workspace, Storage storage, long offset, Shape shape, int components)
    {
        Workspace = workspace;
        Storage = storage;
        Offset = offset;
        Shape = shape;
        Components = components;
        Pitch = PitchOf(shape);
        PlaneLength = PlaneLengthOf(shape);
    }

    /// <summary>The size of the grid.</summary>
    public Shape Shape { get; }

    /// <summary>The values at each pixel: 1 for an image, more for a gradient or for several unknowns.</summary>
    public int Components { get; }

    internal Workspace Workspace { get; set; }

    internal Backend Backend => Workspace.Backend;

    internal Storage Storage { get; }

    internal long Offset { get; }

    /// <summary>Floats from one row to the next.</summary>
    internal int Pitch { get; }

    /// <summary>Floats from one component to the next.</summary>
    internal long PlaneLength { get; }

    /// <summary>One component, sharing this tensor's memory.</summary>
    internal Tensor this[int component] => Components == 1 && component == 0 ? this : (parts ??= Split())[component];

    /// <summary>Copies the values to the host, in the order component, z, y, x.</summary>
    public float[] ToArray()
    {
        var values = new float[Shape.Count * Components];
        for (int c = 0; c < Components; c++)
        {
            this[c].Read(Region.All(Shape), values.AsSpan((int)(c * Shape.Count), (int)Shape.Count));
        }

        return values;
    }

    /// <summary>Copies values from the host, in the order of <see cref="ToArray"/>.</summary>
    public void CopyFrom(ReadOnlySpan<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Shape.Count * Components, nameof(values));
        for (int c = 0; c < Components; c++)
        {
            this[c].Write(Region.All(Shape), values.Slice((int)(c * Shape.Count), (int)Shape.Count));
        }
    }

    /// <summary>Sets this to a x + b y, on the device. Either may be this tensor.</summary>
    public void Assign(double a, Tensor x, double b, Tensor y) => Set(a, x, b, y);

    /// <summary>Sets this to x times y, pixel by pixel, on the device. Either may be this tensor.</summary>
    public void AssignProduct(Tensor x, Tensor y) => new Multiply(1).Run(this, x, y);

    /// <summary>The inner product, summed in float64.</summary>
    public double Dot(Tensor other) => default(InnerProduct).Over(this, other);

    /// <summary>The components and the shape.</summary>
    public override string ToString() => Components == 1 ? $"{Shape}" : $"{Components} components of {Shape}";

    internal static int PitchOf(Shape shape) => (shape.Width + RowAlignment - 1) / RowAlignment * RowAlignment;

    // The odd number of extra cache lines keeps the components out of each other's cache sets.
    internal static long PlaneLengthOf(Shape shape) => (long)PitchOf(shape) * shape.Rows + 5 * RowAlignment;

    internal void Set(Operand x) => Set(1, x);

    /// <summary>Sets this to a x + b y + c z.</summary>
    internal void Set(double a, Operand x, double b = 0, Operand y = default, double c = 0, Operand z = default) =>
        new Combine((float)a, (float)b, (float)c).Run(this, x, y, z);

    internal void Add(double a, Operand x) => Set(1, this, a, x);

    internal double Sum() => default(InnerProduct).Over(this, 1);

    internal double Max() => new Largest(1).Over(this);

    internal double Min() => -new Largest(-1).Over(this);

    internal double SquaredDistance(Operand other) => default(InnerProduct).Over(this, this, other, other);

    internal void Read(Region region, Span<float> values) => Storage.Read(this, region, values);

    /// <inheritdoc cref="Storage.Write"/>
    internal void Write(Region region, ReadOnlySpan<float> values) => Storage.Write(this, region, values);

    internal void Fill(Region region, float value) => Storage.Fill(this, region, value);

    internal void Fill(PixelSet pixels, float value) => Storage.Fill(this, pixels, value);

    /// <inheritdoc cref="Storage.Extend"/>
    internal void Extend(Tensor source, Extension extension) => Storage.Extend(this, source, extension);

    /// <summary>Computes each component from the same component of another tensor.</summary>
    internal void Gather<TGather>(TGather gather, Tensor source) where TGather : unmanaged, IGather
    {
        for (int c = 0; c < Components; c++)
        {
            Backend.Gather(gather, this[c], source[c]);
        }
    }

    /// <summary>The index in <see cref="Storage"/> of a pixel of the first component.</summary>
    internal long IndexOf(int z, int y, int x) => Offset + ((long)z * Shape.Height + y) * Pitch + x;

    /// <summary>A new tensor of zeros of the same size, which lives as long as this one's workspace.</summary>
    internal Tensor Like() => Workspace.Create(Shape, Components);

    internal Tensor Copy()
    {
        Tensor copy = Like();
        copy.Set(this);
        return copy;
    }

    /// <summary>A temporary of the same size that holds anything.</summary>
    internal Loan Borrow(out Tensor temporary) => Workspace.Borrow(Shape, Components, out temporary);

    private Tensor[] Split() =>
        [.. Enumerable.Range(0, Components).Select(c => new Tensor(Workspace, Storage, Offset + c * PlaneLength, Shape, 1))];
}
