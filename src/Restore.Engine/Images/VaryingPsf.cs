using Restore.Engine.Operators;

namespace Restore.Engine;

/// <summary>
/// A blur that changes across the field: the PSFs of points on a grid. A point between them has their bilinear mean, and one
/// beyond them that of the nearest edge.
/// </summary>
public sealed class VaryingPsf
{
    private const int MostPsfs = 1024;

    /// <summary>Describes the grid.</summary>
    /// <param name="rows">The image's rows at which the PSFs hold, ascending.</param>
    /// <param name="columns">The same for its columns.</param>
    /// <param name="psfs">One for each row and column, row by row, of one shape and with their centres at index n / 2. They are copied.</param>
    /// <exception cref="InvalidInputException">They make no grid, or one of them is no blur.</exception>
    public VaryingPsf(IReadOnlyList<double> rows, IReadOnlyList<double> columns, IReadOnlyList<Volume> psfs)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentNullException.ThrowIfNull(psfs);
        if (!Ascend(rows) || !Ascend(columns))
        {
            throw new InvalidInputException("The rows and the columns of a grid of PSFs must each be numbers that ascend.");
        }

        if (psfs.Count != rows.Count * columns.Count || psfs.Count > MostPsfs || psfs.Any(psf => psf.Shape != psfs[0].Shape))
        {
            throw new InvalidInputException(
                $"A grid of {rows.Count} x {columns.Count} needs as many PSFs, of one shape and at most {MostPsfs}.");
        }

        Rows = [.. rows];
        Columns = [.. columns];
        Psfs = [.. psfs.Select(Normalised)];
    }

    /// <summary>The image's rows at which the PSFs hold.</summary>
    public IReadOnlyList<double> Rows { get; }

    /// <summary>The image's columns at which the PSFs hold.</summary>
    public IReadOnlyList<double> Columns { get; }

    /// <summary>The PSFs, row by row. Each sums to 1.</summary>
    public IReadOnlyList<Volume> Psfs { get; }

    internal Volume Sharpest => field ??= Psfs.MaxBy(Power)!;

    internal Volume Widest => field ??= Psfs.MinBy(Power)!;

    internal PsfModes Modes => field ??= new(Psfs);

    /// <summary>The PSF of a point of the image.</summary>
    public Volume At(double row, double column)
    {
        var mean = new Volume(Psfs[0].Shape);
        foreach ((int node, double share) in Around(row, column))
        {
            for (int i = 0; i < mean.Pixels.Length; i++)
            {
                mean.Pixels[i] += (float)share * Psfs[node].Pixels[i];
            }
        }

        return mean;
    }

    /// <summary>The nodes on either side of a place on one axis, and how far it lies toward the second.</summary>
    internal static (int Before, int After, double Share) Between(IReadOnlyList<double> nodes, double place)
    {
        int after = nodes.Count(node => node <= place);
        if (after == 0 || after == nodes.Count)
        {
            int outermost = Math.Max(after - 1, 0);
            return (outermost, outermost, 0);
        }

        return (after - 1, after, (place - nodes[after - 1]) / (nodes[after] - nodes[after - 1]));
    }

    /// <summary>The four PSFs that make that of a point, with their shares.</summary>
    internal (int Node, double Share)[] Around(double row, double column)
    {
        (int top, int bottom, double down) = Between(Rows, row);
        (int left, int right, double across) = Between(Columns, column);
        return
        [
            (top * Columns.Count + left, (1 - down) * (1 - across)),
            (top * Columns.Count + right, (1 - down) * across),
            (bottom * Columns.Count + left, down * (1 - across)),
            (bottom * Columns.Count + right, down * across),
        ];
    }

    internal VaryingPsf Map(Func<Volume, Volume> change) => new(Rows, Columns, [.. Psfs.Select(change)]);

    /// <summary>The same PSFs, for an image whose coordinates are so many times these.</summary>
    internal VaryingPsf Scaled(double factor) => new([.. Rows.Select(row => factor * row)], [.. Columns.Select(column => factor * column)], Psfs);

    internal Volume InMiddleOf(Shape image) => At((image.Height - 1) / 2.0, (image.Width - 1) / 2.0);

    private static double Power(Volume psf) => psf.Pixels.Sum(tap => (double)tap * tap);

    private static bool Ascend(IReadOnlyList<double> places) =>
        places.Count > 0 && places.All(double.IsFinite) && places.Zip(places.Skip(1)).All(pair => pair.First < pair.Second);

    private static Volume Normalised(Volume psf)
    {
        const double Rounding = 1e-6;
        double sum = psf.Pixels.Sum(tap => (double)tap);
        if (!(sum > 0 && double.IsFinite(sum)) || Array.Exists(psf.Pixels, tap => tap < 0))
        {
            throw new InvalidInputException("Each PSF of a grid must have no negative or NaN values, and a positive sum.");
        }

        // A grid that was stored comes back with the same bits.
        double scale = Math.Abs(sum - 1) < Rounding ? 1 : 1 / sum;
        return new(psf.Shape, Array.ConvertAll(psf.Pixels, tap => (float)(tap * scale)));
    }
}
