using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>A thread's share of a pass, for any radix.</summary>
internal interface IPassWork
{
    void Run<TButterfly>() where TButterfly : struct, IButterfly;
}

/// <summary>Where the real part of each point of a butterfly lies.</summary>
internal interface IPlaces
{
    int Of(int point);
}

/// <summary>Runs the CPU's butterflies on a device.</summary>
internal static class DeviceButterflies
{
    public static void WithRadix<TWork>(int radix, TWork work) where TWork : struct, IPassWork
    {
        if (radix == Radix8.Radix)
        {
            work.Run<Radix8>();
        }
        else if (radix == Radix7.Radix)
        {
            work.Run<Radix7>();
        }
        else if (radix == Radix5.Radix)
        {
            work.Run<Radix5>();
        }
        else if (radix == Radix4.Radix)
        {
            work.Run<Radix4>();
        }
        else if (radix == Radix3.Radix)
        {
            work.Run<Radix3>();
        }
        else if (radix == Radix2.Radix)
        {
            work.Run<Radix2>();
        }
    }
}

/// <summary>The way of a transform, as a type, so that each is compiled without the other's work.</summary>
internal interface IDirection
{
    static abstract bool IsInverse { get; }
}

internal readonly struct Forward : IDirection
{
    public static bool IsInverse => false;
}

internal readonly struct Inverse : IDirection
{
    public static bool IsInverse => true;
}

/// <summary>The inverse swaps real and imaginary parts and twiddles before the butterfly; the forward pass twiddles after it.</summary>
internal readonly struct TwiddledPoints<TDirection, TPlaces> : IPoints<Lane1> where TDirection : IDirection where TPlaces : struct, IPlaces
{
    private readonly ArrayView<float> values;
    private readonly TPlaces places;
    private readonly int toRe, toIm;

    // Multiplying is cheaper than loading, and the compiler drops the powers that a radix does not use.
    private readonly Complex<Lane1> first, second, fourth;

    public TwiddledPoints(ArrayView<float> values, TPlaces places, int toImaginary, Complex<Lane1> root)
    {
        this.values = values;
        this.places = places;
        toRe = TDirection.IsInverse ? toImaginary : 0;
        toIm = TDirection.IsInverse ? 0 : toImaginary;
        first = root;
        second = Product(first, first);
        fourth = Product(second, second);
    }

    public Complex<Lane1> this[int index]
    {
        get
        {
            int place = places.Of(index);
            var value = new Complex<Lane1>(values[place + toRe], values[place + toIm]);
            return TDirection.IsInverse ? Twiddled(value, index) : value;
        }

        set
        {
            int place = places.Of(index);
            Complex<Lane1> result = TDirection.IsInverse ? value : Twiddled(value, index);
            values[place + toRe] = result.Re.Value;
            values[place + toIm] = result.Im.Value;
        }
    }

    private static Complex<Lane1> Product(Complex<Lane1> a, Complex<Lane1> b) => a.Times(b.Re, b.Im);

    private Complex<Lane1> Twiddled(Complex<Lane1> value, int power)
    {
        value = (power & 1) != 0 ? Product(value, first) : value;
        value = (power & 2) != 0 ? Product(value, second) : value;
        return (power & 4) != 0 ? Product(value, fourth) : value;
    }
}
