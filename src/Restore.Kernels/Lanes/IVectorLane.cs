namespace Restore.Kernels.Lanes;

/// <summary>A lane of the CPU, which also moves through memory.</summary>
internal unsafe interface IVectorLane<T> : ILane<T> where T : unmanaged, IVectorLane<T>
{
    static abstract int Width { get; }

    /// <summary>0, 1, 2, ... across the lane.</summary>
    static abstract T Indices { get; }

    static abstract T Load(float* source);

    /// <summary>Four floats from each of Width / 4 places that lie <paramref name="stride"/> floats apart.</summary>
    static abstract T LoadQuads(float* source, nint stride);

    static abstract void Store(float* target, T value);

    /// <summary>a0 b0 a1 b1, within each group of four.</summary>
    static abstract T ZipLow(T a, T b);

    /// <summary>a2 b2 a3 b3, within each group of four.</summary>
    static abstract T ZipHigh(T a, T b);
}
