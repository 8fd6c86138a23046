namespace Restore.Kernels.Patches;

/// <summary>What every backend's patch filter must agree on.</summary>
internal static class PatchRules
{
    /// <summary>How far the search goes, and the distance between references, in pixels.</summary>
    public const int Radius = 8, Step = Patch.Side / 2;

    /// <summary>The shifts along one axis, and in all, with the shift of zero.</summary>
    public const int Reach = 2 * Radius + 1, Shifts = Reach * Reach;

    /// <summary>The patches that are found for a reference, and those of its stack, which begins with itself.</summary>
    public const int Matches = 15, StackHeight = Matches + 1;

    /// <summary>The low bits of a distance are replaced by the rank of its shift, so that sorting needs only minima and maxima.</summary>
    public const int RankBits = 511;

    /// <summary>What lies outside the image: far from every pixel, and its square is finite.</summary>
    public const float Outside = 1e15f;

    /// <summary>Stands in for the pilot's mean of a stack. That is then kept whole, so the result does not depend on where zero lies.</summary>
    public const float CertainSignal = 1e15f;

    public const float LeastLevel = 1e-20f, RootOfHalf = 0.70710678f;

    /// <summary>A patch counts for most at its middle.</summary>
    public static float[] Taper() => [.. Enumerable.Range(0, Patch.Side).Select(k => (float)Math.Exp(-Math.Pow(k - 3.5, 2) / 16))];

    /// <summary>What the corners of tiles must lie on multiples of, to share the references of their image.</summary>
    public static int Period(bool skipsHalf) => skipsHalf ? 2 * Step : Step;

    /// <summary>The least size that the lattice of references covers exactly.</summary>
    public static Shape OnLattice(Shape frame) => new((frame.Height + Step - 1) / Step * Step, (frame.Width + Step - 1) / Step * Step);

    /// <summary>The frame is mirrored at its far edges to fill the lattice.</summary>
    [MethodImpl(Inline)]
    public static int Mirrored(int index, int length) => Math.Min(index, 2 * (length - 1) - index);

    /// <summary>Whether a reference is kept where half are skipped: as on a chessboard, and all along the edges, which few others cover.</summary>
    [MethodImpl(Inline)]
    public static bool IsInKeptHalf(int y, int x, int lastY, int lastX) =>
        (y == 0) | (x == 0) | (y == lastY) | (x == lastX) | (((y + x) & Step) == 0);

    /// <summary>
    /// The place of a shift in the search, since a tie goes to the first: by |down| + |across|, then from the top, then from the left.
    /// The shift of zero, which is not searched, has -1.
    /// </summary>
    public static int Rank(int down, int across)
    {
        int length = Math.Abs(down) + Math.Abs(across);
        int rank = across > 0 ? 0 : -1;
        for (int row = -Radius; row <= Radius; row++)
        {
            // In each row, those that come earlier lie within so many columns of the middle.
            int farthest = length - Math.Abs(row) - (row < down ? 0 : 1);
            rank += Math.Max(0, Math.Min(2 * farthest + 1, Reach));
        }

        return rank;
    }
}
