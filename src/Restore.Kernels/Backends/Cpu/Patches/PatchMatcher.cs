using System.Numerics;
using System.Runtime.InteropServices;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Cpu.Patches;

/// <summary>
/// Finds the nearby patches that look most like each reference of a lattice, a vector of references at a time. A reference
/// is two by two cells of the lattice, so the distance of a cell from each shifted copy of itself serves four references.
/// </summary>
/// <param name="mostRows">The most rows of references that one <see cref="Load"/> serves.</param>
internal sealed class PatchMatcher(int mostRows)
{
    /// <summary>The references in a row of one strip.</summary>
    public const int Columns = Cells - 1;

    private const int Cells = 64;

    // A row is held as Step phases, each of every fourth pixel, so that neighbouring cells are neighbours in memory.
    private const int PhaseLength = Cells + 2 * Radius / Step, RowLength = Step * PhaseLength;

    /// <summary>All shifts but none, in the order of the search.</summary>
    private static readonly int[] Order =
        [.. Enumerable.Range(0, Shifts).OrderBy(shift => Rank(shift / Reach - Radius, shift % Reach - Radius)).Skip(1)];

    private readonly float[] phases = new float[((mostRows + 1) * Step + 2 * Radius) * RowLength];
    private readonly int[] best = new int[Matches * Cells];
    private float[] upper = new float[Shifts * Cells], lower = new float[Shifts * Cells];
    private int cellRow, cellCount;

    /// <summary>Begins a strip whose first reference has this corner.</summary>
    [MethodImpl(Hot)]
    public void Load(LatticeImage image, int top, int left)
    {
        (_, int height, int width) = image.Shape;
        Array.Fill(phases, Outside);
        int firstX = Math.Max(0, left - Radius), endX = Math.Min(width, left - Radius + RowLength);
        for (int row = 0; row < phases.Length / RowLength; row++)
        {
            int y = top - Radius + row;
            ReadOnlySpan<float> pixels = y >= 0 && y < height ? image.Row(y)[..endX] : [];
            for (int x = firstX; x < pixels.Length; x++)
            {
                phases[row * RowLength + Place(x - left + Radius)] = pixels[x];
            }
        }

        cellCount = Math.Min(Cells, (width - left) / Step);
        cellRow = 0;
        MeasureCells();
    }

    /// <summary>Matches the next row of the strip's references.</summary>
    public void MatchRow()
    {
        (upper, lower) = (lower, upper);
        cellRow++;
        MeasureCells();
        for (int column = 0; column < cellCount; column += Vector<float>.Count)
        {
            KeepBest(column);
        }
    }

    /// <summary>Where a match of a reference in that row lies, from the reference. The best is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Y, int X) ShiftOf(int column, int match)
    {
        int shift = Order[best[match * Cells + column] & RankBits];
        return (shift / Reach - Radius, shift % Reach - Radius);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Place(int x) => (x & (Step - 1)) * PhaseLength + (x >>> 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> AddSquare(ref float here, ref float there, Vector<float> sum)
    {
        Vector<float> difference = Vector.LoadUnsafe(ref here) - Vector.LoadUnsafe(ref there);
        return Vector.MultiplyAddEstimate(difference, difference, sum);
    }

    /// <summary>The squared differences down one column of each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Down(ref float here, ref float there)
    {
        Vector<float> sum = AddSquare(ref here, ref there, default);
        sum = AddSquare(ref Unsafe.Add(ref here, RowLength), ref Unsafe.Add(ref there, RowLength), sum);
        sum = AddSquare(ref Unsafe.Add(ref here, 2 * RowLength), ref Unsafe.Add(ref there, 2 * RowLength), sum);
        return AddSquare(ref Unsafe.Add(ref here, 3 * RowLength), ref Unsafe.Add(ref there, 3 * RowLength), sum);
    }

    /// <summary>Puts the lesser in a place of a sorted list, and passes the greater on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sift(ref Vector<int> place, ref Vector<int> key)
    {
        Vector<int> greater = Vector.Max(place, key);
        place = Vector.Min(place, key);
        key = greater;
    }

    [MethodImpl(Hot)]
    private void MeasureCells()
    {
        ref float own = ref phases[(cellRow * Step + Radius) * RowLength + Place(Radius)];
        for (int index = 0; index < Order.Length; index++)
        {
            (int y, int x) = Math.DivRem(Order[index], Reach);
            ref float row = ref phases[(cellRow * Step + y) * RowLength];
            ref float distances = ref lower[index * Cells];
            int x0 = Place(x), x1 = Place(x + 1), x2 = Place(x + 2), x3 = Place(x + 3);
            for (int cell = 0; cell < cellCount; cell += Vector<float>.Count)
            {
                ref float here = ref Unsafe.Add(ref own, cell), there = ref Unsafe.Add(ref row, cell);
                Vector<float> left = Down(ref here, ref Unsafe.Add(ref there, x0)) + Down(ref Unsafe.Add(ref here, PhaseLength), ref Unsafe.Add(ref there, x1));
                Vector<float> right = Down(ref Unsafe.Add(ref here, 2 * PhaseLength), ref Unsafe.Add(ref there, x2))
                    + Down(ref Unsafe.Add(ref here, 3 * PhaseLength), ref Unsafe.Add(ref there, x3));
                (left + right).StoreUnsafe(ref distances, (nuint)cell);
            }
        }
    }

    /// <summary>An insertion sort in every lane. The list is spelt out so that it stays in registers.</summary>
    [MethodImpl(Hot)]
    private void KeepBest(int column)
    {
        Vector<int> a, b, c, d, e, f, g, h, i, j, k, l, m, n, o;
        a = b = c = d = e = f = g = h = i = j = k = l = m = n = o = new(int.MaxValue);
        ref float above = ref MemoryMarshal.GetArrayDataReference(upper), below = ref MemoryMarshal.GetArrayDataReference(lower);
        for (int index = 0; index < Shifts - 1; index++)
        {
            nuint at = (nuint)(index * Cells + column);
            Vector<float> distance = Vector.LoadUnsafe(ref above, at) + Vector.LoadUnsafe(ref above, at + 1)
                + (Vector.LoadUnsafe(ref below, at) + Vector.LoadUnsafe(ref below, at + 1));
            Vector<int> key = Vector.AndNot(Vector.AsVectorInt32(distance), new(RankBits)) | new Vector<int>(index);
            if (Vector.LessThanAny(key, o))
            {
                Sift(ref a, ref key);
                Sift(ref b, ref key);
                Sift(ref c, ref key);
                Sift(ref d, ref key);
                Sift(ref e, ref key);
                Sift(ref f, ref key);
                Sift(ref g, ref key);
                Sift(ref h, ref key);
                Sift(ref i, ref key);
                Sift(ref j, ref key);
                Sift(ref k, ref key);
                Sift(ref l, ref key);
                Sift(ref m, ref key);
                Sift(ref n, ref key);
                Sift(ref o, ref key);
            }
        }

        ReadOnlySpan<Vector<int>> sorted = [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o];
        for (int match = 0; match < Matches; match++)
        {
            sorted[match].CopyTo(best, match * Cells + column);
        }
    }
}
