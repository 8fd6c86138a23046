namespace Restore.Engine.Imaging.Psfs.Beads;

/// <summary>
/// The mean of beads at their places between pixels. A pixel counts for the nearest object, and in later rounds
/// the cones of the others are taken off it.
/// </summary>
internal sealed class BeadMean(Volume light, List<Bead> objects, Bead[] chosen)
{
    private const int Rounds = 3, MostReach = 96, MostSlices = 127;

    // The corner of a cell lies about this share of the way to a neighbour.
    private const double CornerOfCell = 0.7;

    /// <summary>Cleaned, and cropped to its light.</summary>
    public Volume Psf(double noise)
    {
        // A simulation may have no noise at all.
        double deviation = Math.Max(noise / objects[0].Height, 1e-6);
        var psf = new Volume(Size());
        var weights = new Volume(psf.Shape);
        bool[][] cells = [.. chosen.Select(bead => CellOf(bead, psf.Shape))];
        for (int round = 0; round < (objects.Count > 1 ? Rounds : 1); round++)
        {
            Volume residual = round == 0 ? light : Without(psf);
            var sums = new Volume(psf.Shape);
            Array.Clear(weights.Pixels);
            foreach ((Bead bead, bool[] cell) in chosen.Zip(cells))
            {
                Gather(residual, bead, cell, sums, weights);
            }

            for (int i = 0; i < sums.Pixels.Length; i++)
            {
                psf.Pixels[i] += weights.Pixels[i] > 0 ? sums.Pixels[i] / weights.Pixels[i] : 0;
            }

            var variance = new Volume(psf.Shape, Array.ConvertAll(weights.Pixels, weight => (float)(deviation * deviation / weight)));
            psf = Wings.Cleaned(psf, variance);
        }

        return PsfGrid.Trimmed(PsfGrid.Normalise(psf));
    }

    private static double Offset(Bead bead, int axis) => bead.Centre[axis] - bead.Nearest(axis);

    private Shape Size()
    {
        double Room(Bead bead, int axis) => Math.Max(bead.Nearest(axis), light.Shape[axis] - 1 - bead.Nearest(axis));
        double Cell(Bead bead) => CornerOfCell * objects.Where(other => other != bead)
            .Select(other => other.DistanceTo(bead.Centre[1], bead.Centre[2])).DefaultIfEmpty(double.PositiveInfinity).Min();
        double Sideways(int axis) => Math.Min(MostReach, chosen.Max(bead => Math.Min(Room(bead, axis), Cell(bead))));
        return PsfGrid.Around(Math.Min(MostSlices, chosen.Max(bead => Room(bead, 0))), Sideways(1), Sideways(2));
    }

    /// <summary>Which pixels of a slice round a bead lie in the frame, and nearer to it than to any other object.</summary>
    private bool[] CellOf(Bead bead, Shape size)
    {
        Bead[] near = [.. objects.Where(other => other != bead && other.DistanceTo(bead.Centre[1], bead.Centre[2]) < size.Height + size.Width)];
        return [.. Enumerable.Range(0, size.Height * size.Width).Select(index =>
        {
            int y = bead.Nearest(1) + index / size.Width - size.Height / 2;
            int x = bead.Nearest(2) + index % size.Width - size.Width / 2;
            bool isInside = (uint)y < light.Shape.Height && (uint)x < light.Shape.Width;
            return isInside && Array.TrueForAll(near, other => other.DistanceTo(y, x) > bead.DistanceTo(y, x));
        })];
    }

    private void Gather(Volume residual, Bead bead, bool[] cell, Volume sums, Volume weights)
    {
        Volume stamp = PsfGrid.Reframe(residual, sums.Shape, [bead.Nearest(0), bead.Nearest(1), bead.Nearest(2)]);
        float[] centred = SubPixel.Shifted(stamp, -Offset(bead, 0), -Offset(bead, 1), -Offset(bead, 2)).Pixels;
        float unit = (float)objects[0].Height, share = (float)bead.Height / unit;
        for (int z = 0; z < sums.Shape.Depth; z++)
        {
            double slice = bead.Centre[0] + z - sums.Shape.Depth / 2;
            bool isInStack = slice > -0.25 && slice < light.Shape.Depth - 0.75;
            for (int i = 0; isInStack && i < cell.Length; i++)
            {
                float weight = cell[i] ? share : 0;
                sums.Pixels[z * cell.Length + i] += weight * centred[z * cell.Length + i] / unit;
                weights.Pixels[z * cell.Length + i] += weight * share;
            }
        }
    }

    /// <summary>The image less every object, each taken for a bead of its height.</summary>
    private Volume Without(Volume psf)
    {
        var residual = new Volume(light.Shape, [.. light.Pixels]);
        foreach (Bead bead in objects)
        {
            Volume moved = SubPixel.Shifted(psf, Offset(bead, 0), Offset(bead, 1), Offset(bead, 2));
            PsfGrid.AddAt(residual, -(float)bead.Height, moved, [bead.Nearest(0), bead.Nearest(1), bead.Nearest(2)]);
        }

        return residual;
    }
}
