namespace Restore.Engine.Imaging.Psfs.Microscopes;

/// <summary>
/// A spinning disk, after Conchello and Lichtman, "Theoretical analysis of a rotating-disk partially confocal scanning microscope".
/// Light passes it twice, so the exciting focus is blurred by the pattern's autocorrelation. Lengths count rings.
/// </summary>
/// <param name="radius">Of a hole.</param>
/// <param name="spacing">Between the centres of holes, in their diameters.</param>
internal sealed class Pinholes(double radius, double spacing)
{
    // The overlap of a hole with itself is a stack of so many disks.
    private const int Layers = 6;

    // The holes lie on a hexagonal lattice.
    private static readonly double CellArea = Math.Sqrt(3) / 2;

    /// <summary>The other holes count as an even transmission outside this radius, which encloses one cell of the lattice.</summary>
    public double Reach => Math.Max(2 * radius, 2 * radius * spacing * Math.Sqrt(CellArea / Math.PI));

    /// <summary>The light of a profile that passes at a distance from the axis.</summary>
    /// <param name="profile">It extends <see cref="Reach"/> further.</param>
    /// <param name="ring">The distance.</param>
    /// <param name="total">The profile's light over the whole plane.</param>
    public double Passed(double[] profile, int ring, double total)
    {
        double Within(double limit) => Math.PI * limit * limit * Diffraction.ThroughHole(profile, ring, limit);
        double own = 0;
        for (int layer = 0; layer < Layers; layer++)
        {
            // The overlap at a shift of t diameters falls by 4 / pi * sqrt(1 - t^2).
            double shift = (layer + 0.5) / Layers;
            own += 4 / Math.PI * Math.Sqrt(1 - shift * shift) / Layers * Within(2 * radius * shift);
        }

        double open = Math.PI / 4 / (CellArea * spacing * spacing);
        return own + open * Math.Max(0, total - Within(Reach));
    }
}
