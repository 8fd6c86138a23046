using Restore.Kernels.Lanes;

namespace Restore.Kernels.Fourier;

/// <summary>
/// A real row of even length n is transformed as a complex line of n / 2 points. These formulas turn
/// that line's frequencies k and n / 2 - k into the row's, and back. Each direction doubles the values.
/// </summary>
internal static class RealPairs
{
    /// <param name="low">Frequency k.</param>
    /// <param name="high">Frequency n / 2 - k.</param>
    /// <param name="cos">The real part of exp(-2 pi i k / n), negated for the way back.</param>
    /// <param name="sin">Its imaginary part.</param>
    [MethodImpl(Inline)]
    public static void Exchange<T>(ref Complex<T> low, ref Complex<T> high, T cos, T sin) where T : unmanaged, ILane<T>
    {
        var even = new Complex<T>(low.Re + high.Re, low.Im - high.Im);
        var odd = new Complex<T>(low.Re - high.Re, low.Im + high.Im).Times(cos, sin);
        low = even.MinusI(odd);
        high = new(even.Re - odd.Im, -even.Im - odd.Re);
    }
}
