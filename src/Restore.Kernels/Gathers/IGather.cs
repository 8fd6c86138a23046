namespace Restore.Kernels.Gathers;

/// <summary>A kernel that computes one output pixel from anywhere in a source, which may have another shape.</summary>
internal interface IGather
{
    float At<TSource>(TSource source, int z, int y, int x) where TSource : struct, ISource;
}

/// <summary>One component of a tensor, read pixel by pixel.</summary>
internal interface ISource
{
    Shape Shape { get; }

    float this[int z, int y, int x] { get; }
}

/// <summary>The source where it exists and zero beyond: a crop, or its adjoint.</summary>
internal readonly struct Reframe : IGather
{
    [MethodImpl(Inline)]
    public float At<TSource>(TSource source, int z, int y, int x) where TSource : struct, ISource =>
        (z < source.Shape.Depth) & (y < source.Shape.Height) & (x < source.Shape.Width) ? source[z, y, x] : 0;
}
