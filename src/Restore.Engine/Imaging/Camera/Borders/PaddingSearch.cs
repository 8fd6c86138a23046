namespace Restore.Engine.Imaging.Camera.Borders;

/// <summary>Looks for padding. A few corners tell whether there may be any, and only then are their planes read.</summary>
internal static class PaddingSearch
{
    private const int MostPlanes = 8;
    private const int CornerRun = 8;
    private const int BandPixels = 1 << 19, LeastBandRows = 4 * BorderEvidence.Lines;

    // Beside a blank plane, one that was exposed has next to no pixels of the same value, or equal to their neighbour.
    private const double MostStrays = 0.01, MostRepeats = 0.5;

    /// <param name="scene">The input.</param>
    /// <param name="options">With <see cref="RestoreOptions.HasPadding"/>, a constant corner is evidence enough.</param>
    public static Padding? Find(Scene scene, RestoreOptions options)
    {
        if (options.HasPadding == false || Math.Min(scene.Shape.Height, scene.Shape.Width) < CornerRun)
        {
            return null;
        }

        Plane[] planes = Plane.SpreadOver(scene, MostPlanes);
        List<float> candidates = [];
        foreach (Plane plane in planes)
        {
            AddCorners(plane.Read(0, 0, CornerRun, plane.Width), 0, candidates);
            AddCorners(plane.Read(plane.Height - CornerRun, 0, CornerRun, plane.Width), CornerRun - 1, candidates);
        }

        foreach (float value in candidates)
        {
            if (value < (options.Saturation ?? double.PositiveInfinity) && IsPadding(planes, value))
            {
                return new(value);
            }
        }

        return options.HasPadding == true && candidates.Count > 0 ? new(candidates[0]) : null;
    }

    /// <summary>Adds the value of each corner in a row from which it runs along an edge.</summary>
    private static void AddCorners(Volume band, int y, List<float> candidates)
    {
        const int MostCandidates = 4;
        foreach (int x in (ReadOnlySpan<int>)[0, band.Shape.Width - 1])
        {
            float value = band[0, y, x];
            bool runsAlongRow = true, runsAlongColumn = true;
            for (int i = 0; i < CornerRun; i++)
            {
                runsAlongRow &= band[0, y, Math.Abs(x - i)] == value;
                runsAlongColumn &= band[0, i, x] == value;
            }

            if ((runsAlongRow || runsAlongColumn) && !candidates.Contains(value) && candidates.Count < MostCandidates)
            {
                candidates.Add(value);
            }
        }
    }

    private static bool IsPadding(Plane[] planes, float value)
    {
        BorderEvidence[] sides =
        [
            new(value, alongRows: true, fromEnd: false), new(value, alongRows: true, fromEnd: true),
            new(value, alongRows: false, fromEnd: false), new(value, alongRows: false, fromEnd: true),
        ];
        bool hasBlank = false, hasExposed = false, hasOther = false;
        foreach (Plane plane in planes)
        {
            long pixels = 0, equal = 0, repeats = 0;
            foreach (Volume band in Bands(plane))
            {
                Array.ForEach(sides, side => side.Add(band));
                float previous = float.NaN;
                foreach (float pixel in band.Pixels)
                {
                    equal += pixel == value ? 1 : 0;
                    repeats += pixel == previous ? 1 : 0;
                    previous = pixel;
                }

                pixels += band.Pixels.Length;
            }

            bool isExposed = equal < MostStrays * pixels && repeats < MostRepeats * pixels;
            hasBlank |= equal == pixels;
            hasExposed |= isExposed;
            hasOther |= equal < pixels && !isExposed;
        }

        return Array.Exists(sides, side => side.ShowsPadding) || (hasBlank && hasExposed && !hasOther);
    }

    /// <summary>They overlap, so that a border along a cut is seen in one of them.</summary>
    private static IEnumerable<Volume> Bands(Plane plane)
    {
        int rows = Math.Max(LeastBandRows, BandPixels / plane.Width);
        for (int y = 0; y == 0 || y + BorderEvidence.Lines < plane.Height; y += rows - BorderEvidence.Lines)
        {
            yield return plane.Read(y, 0, Math.Min(rows, plane.Height - y), plane.Width);
        }
    }
}
