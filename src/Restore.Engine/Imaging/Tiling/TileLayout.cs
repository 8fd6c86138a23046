namespace Restore.Engine.Imaging.Tiling;

/// <summary>A window that is restored, and the core of it that is kept. The window of a periodic image may reach past the frame.</summary>
internal readonly record struct Tile(Region Window, Region Core);

/// <summary>How one axis is cut. All windows have one length, so that all tiles share their Fourier plans.</summary>
/// <param name="Length">The image's length.</param>
/// <param name="Window">The length of a window.</param>
/// <param name="Step">The distance between windows.</param>
/// <param name="Halo">The least that is dropped on each side of a cut.</param>
/// <param name="Wraps">Whether the ends of the axis join, and so count as a cut.</param>
internal readonly record struct AxisCut(int Length, int Window, int Step, int Halo, bool Wraps)
{
    /// <summary>The length of the grid that a window is restored on.</summary>
    public int Grid { get; init; } = Window;

    /// <summary>
    /// What the first and the last window give up, on their inner side, to a strip from the image's opposite edge.
    /// On a whole image the two edges feel each other faintly across the margin, and so they do in tiles.
    /// </summary>
    public int Far { get; init; }

    public int Count => Wraps ? Ceiling(Length, Step) : Ceiling(Length + 2 * Far - Window, Step) + 1;

    public bool IsValid => HasValidSteps && Grid >= Window && (IsUncut || HasRoomForHalos);

    private bool HasValidSteps => Step > 0 && Far >= 0 && Far <= Math.Min(Halo, Step);

    private bool IsUncut => this with { Grid = Length } == Whole(Length);

    private bool HasRoomForHalos => Window >= (long)Step + 2L * Halo && (Wraps || Window < Length);

    private int CoreShift => Wraps ? 0 : Halo - Far;

    public static AxisCut Whole(int length) => new(length, length, length, 0, false);

    /// <summary>At most <paramref name="parts"/> windows, which start on multiples of <paramref name="alignment"/>.</summary>
    public static AxisCut Into(int parts, int length, int halo, int alignment, bool wraps, bool seesFar)
    {
        int Aligned(int value) => Ceiling(value, alignment) * alignment;
        if (wraps && halo > 0)
        {
            int share = Aligned(Ceiling(length, parts));
            return new(length, share + 2 * Aligned(halo), share, Aligned(halo), true);
        }

        int far = seesFar ? halo / alignment * alignment : 0;
        int step = Aligned(Ceiling(Math.Max(1, length + 2 * far - 2 * halo), parts));
        int lastStart = (length - step - 2 * halo) / alignment * alignment;
        return lastStart > 0 ? new(length, length - lastStart, step, halo, false) { Far = far } : Whole(length);
    }

    public int WindowStart(int index) => Wraps ? index * Step - Halo : Math.Clamp(index * Step - Far, 0, Length - Window);

    public int CoreStart(int index) => index switch
    {
        0 => 0,
        _ when index == Count => Length,
        _ => index * Step + CoreShift,
    };

    public int CoreLength(int index) => CoreStart(index + 1) - CoreStart(index);

    /// <summary>The tile whose core holds a pixel.</summary>
    public int IndexAt(int position) => Math.Clamp((position - CoreShift) / Step, 0, Count - 1);

    private static int Ceiling(int value, int divisor) => (value + divisor - 1) / divisor;
}

/// <summary>Overlapping windows whose cores cover a volume once. They are numbered with x running fastest.</summary>
internal sealed record TileLayout(AxisCut Z, AxisCut Y, AxisCut X)
{
    public Shape Window => new(Z.Window, Y.Window, X.Window);

    public Shape Grid => new(Z.Grid, Y.Grid, X.Grid);

    public int Count => checked(Z.Count * Y.Count * X.Count);

    public bool IsWhole => Count == 1 && !(Z.Wraps || Y.Wraps || X.Wraps);

    public Tile this[int index] => At(index / X.Count / Y.Count, index / X.Count % Y.Count, index % X.Count);

    public AxisCut Along(int axis) => axis switch
    {
        0 => Z,
        1 => Y,
        _ => X,
    };

    public static TileLayout Whole(Shape image) => new(AxisCut.Whole(image.Depth), AxisCut.Whole(image.Height), AxisCut.Whole(image.Width));

    /// <summary>The tiles whose cores share a pixel with a region.</summary>
    public IEnumerable<Tile> Covering(Region region)
    {
        IEnumerable<int> Indices(int axis)
        {
            int first = Along(axis).IndexAt(region.Start(axis));
            return Enumerable.Range(first, Along(axis).IndexAt(region.End(axis) - 1) - first + 1);
        }

        return from z in Indices(0) from y in Indices(1) from x in Indices(2) select At(z, y, x);
    }

    private Tile At(int z, int y, int x)
    {
        var window = new Region(Z.WindowStart(z), Y.WindowStart(y), X.WindowStart(x), Window);
        var coreSize = new Shape(Z.CoreLength(z), Y.CoreLength(y), X.CoreLength(x));
        var core = new Region(Z.CoreStart(z), Y.CoreStart(y), X.CoreStart(x), coreSize);
        return new(window, core);
    }
}
