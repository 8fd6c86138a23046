using ILGPU;
using static Restore.Kernels.Patches.Patch;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>Eight values in a thread's registers: a line of a patch, or one coefficient of half a stack.</summary>
internal readonly record struct Eight(float A, float B, float C, float D, float E, float F, float G, float H)
{
    public float Sum => A + B + (C + D) + (E + F + (G + H));

    public static Eight operator *(Eight p, Eight q) =>
        new(p.A * q.A, p.B * q.B, p.C * q.C, p.D * q.D, p.E * q.E, p.F * q.F, p.G * q.G, p.H * q.H);

    public static Eight From(float[] v) => new(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]);

    public static Eight Load(ArrayView<float> v, int at, int step) => new(
        v[at], v[at + step], v[at + 2 * step], v[at + 3 * step], v[at + 4 * step], v[at + 5 * step], v[at + 6 * step], v[at + 7 * step]);

    public void Store(ArrayView<float> values, int at, int step)
    {
        values[at] = A;
        values[at + step] = B;
        values[at + 2 * step] = C;
        values[at + 3 * step] = D;
        values[at + 4 * step] = E;
        values[at + 5 * step] = F;
        values[at + 6 * step] = G;
        values[at + 7 * step] = H;
    }

    /// <summary>The orthonormal cosine transform.</summary>
    public Eight Analysed()
    {
        float s0 = A + H, s1 = B + G, s2 = C + F, s3 = D + E;
        Odd(A - H, B - G, C - F, D - E, out float first, out float third, out float fifth, out float seventh);
        float second = (s0 - s3) * C2 + (s1 - s2) * C6;
        float sixth = (s0 - s3) * C6 - (s1 - s2) * C2;
        return new((s0 + s3 + (s1 + s2)) * C4, first, second, third, (s0 + s3 - (s1 + s2)) * C4, fifth, sixth, seventh);
    }

    public Eight Synthesised()
    {
        float outer = (A + E) * C4, inner = (A - E) * C4;
        float p = C * C2 + G * C6, q = C * C6 - G * C2;
        Odd(B, D, F, H, out float d0, out float d1, out float d2, out float d3);
        float s0 = outer + p, s1 = inner + q, s2 = inner - q, s3 = outer - p;
        return new(s0 + d0, s1 + d1, s2 + d2, s3 + d3, s3 - d3, s2 - d2, s1 - d1, s0 - d0);
    }

    /// <summary>The orthonormal Haar transform of sixteen values, which leaves their mean first.</summary>
    public static void Haar(ref Eight low, ref Eight high)
    {
        low = low.MixedAtOne().MixedAtTwo().MixedAtFour();
        high = high.MixedAtOne().MixedAtTwo().MixedAtFour();
        MixFirsts(ref low, ref high);
    }

    public static void InverseHaar(ref Eight low, ref Eight high)
    {
        MixFirsts(ref low, ref high);
        low = low.MixedAtFour().MixedAtTwo().MixedAtOne();
        high = high.MixedAtFour().MixedAtTwo().MixedAtOne();
    }

    /// <summary>Wiener's share of each, as a pilot's coefficient beside this much noise.</summary>
    public Eight Shares(float noise) => new(
        Share(A, noise), Share(B, noise), Share(C, noise), Share(D, noise), Share(E, noise), Share(F, noise), Share(G, noise), Share(H, noise));

    private static float Share(float pilot, float noise) => pilot * pilot / (pilot * pilot + noise);

    private static float Plus(float a, float b) => (a + b) * RootOfHalf;

    private static float Minus(float a, float b) => (a - b) * RootOfHalf;

    private static void MixFirsts(ref Eight low, ref Eight high)
    {
        float difference = Minus(low.A, high.A);
        low = low with { A = Plus(low.A, high.A) };
        high = high with { A = difference };
    }

    private static void Odd(float a, float b, float c, float d, out float r0, out float r1, out float r2, out float r3)
    {
        r0 = a * C1 + b * C3 + c * C5 + d * C7;
        r1 = a * C3 - b * C7 - c * C1 - d * C5;
        r2 = a * C5 - b * C1 + c * C7 + d * C3;
        r3 = a * C7 - b * C5 + c * C3 - d * C1;
    }

    // Each level mixes the means that lie so far apart, and is its own inverse.
    private Eight MixedAtOne() => new(Plus(A, B), Minus(A, B), Plus(C, D), Minus(C, D), Plus(E, F), Minus(E, F), Plus(G, H), Minus(G, H));

    private Eight MixedAtTwo() => new(Plus(A, C), B, Minus(A, C), D, Plus(E, G), F, Minus(E, G), H);

    private Eight MixedAtFour() => new(Plus(A, E), B, C, D, Minus(A, E), F, G, H);
}
