using ILGPU;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>Complex lines in a group's shared memory.</summary>
/// <param name="Values">The memory.</param>
/// <param name="Plane">The floats from a real part to its imaginary part.</param>
/// <param name="Points">The points of all lines together.</param>
/// <param name="Interleaved">How many lines lie side by side. With 1, lines follow one another.</param>
internal readonly record struct SharedTile(ArrayView<float> Values, int Plane, int Points, Division Interleaved)
{
    public Complex<Lane1> this[int place]
    {
        get => new(Values[place], Values[place + Plane]);
        set
        {
            Values[place] = value.Re.Value;
            Values[place + Plane] = value.Im.Value;
        }
    }

    /// <summary>Transforms every line in place, with a barrier after each pass.</summary>
    public void Transform<TDirection>(PassTable passes) where TDirection : IDirection
    {
        for (int step = passes.First; step < passes.End; step++)
        {
            Pass pass = passes[TDirection.IsInverse ? passes.First + passes.End - 1 - step : step];
            DeviceButterflies.WithRadix(pass.Radix, new TilePass<TDirection>(this, passes, pass));
            Group.Barrier();
        }
    }

    private readonly struct TilePass<TDirection>(SharedTile tile, PassTable passes, Pass pass) : IPassWork where TDirection : IDirection
    {
        public void Run<TButterfly>() where TButterfly : struct, IButterfly
        {
            int step = pass.Stride.Divisor * tile.Interleaved.Divisor;
            for (int i = Group.IdxX; i * TButterfly.Radix < tile.Points; i += Group.DimX)
            {
                int butterfly = tile.Interleaved.Quotient(i);
                int block = pass.Stride.Quotient(butterfly);
                var places = new EvenPlaces(i + block * step * (TButterfly.Radix - 1), step);
                Complex<Lane1> root = passes.Root(pass, butterfly - block * pass.Stride.Divisor);
                TButterfly.Apply<Lane1, TwiddledPoints<TDirection, EvenPlaces>>(new(tile.Values, places, tile.Plane, root));
            }
        }
    }

    private readonly struct EvenPlaces(int first, int step) : IPlaces
    {
        public int Of(int point) => first + point * step;
    }
}
