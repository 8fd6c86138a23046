using Restore.Engine.Imaging.Psfs;

namespace Restore.App.Reports;

/// <summary>A PSF for a page: the root of its values, which shows the wings, in pixels large enough to see.</summary>
internal static class PsfPicture
{
    private const int WantedSide = 256, MostShown = 3;

    /// <summary>None if there is no blur.</summary>
    public static Thumbnail[] Of(RestoreOptions options)
    {
        if (options.Psf is not { } psf)
        {
            return [];
        }

        Volume[][] panels = options.VaryingPsf is { } grid
            ? [.. Shown(grid.Rows).Select(row => Shown(grid.Columns).Select(column => grid.At(row, column)).ToArray())]
            : [[psf]];
        string caption = options.VaryingPsf is null ? $"The PSF, {psf.Shape}" : "The PSFs across the field";
        Thumbnail across = Drawn(caption, [.. panels.Select(row => Array.ConvertAll(row, PsfGrid.InFocus))]);
        return psf.Shape.Depth > 1 ? [across, Drawn("The PSF along z and x", [[AlongZ(psf)]])] : [across];
    }

    private static IEnumerable<double> Shown(IReadOnlyList<double> places) =>
        places.Count <= MostShown ? places : [places[0], (places[0] + places[^1]) / 2, places[^1]];

    private static Volume AlongZ(Volume psf)
    {
        var plane = new Shape(psf.Shape.Depth, 1, psf.Shape.Width);
        return new(new(plane.Depth, plane.Width), psf.Crop(new(0, psf.Shape.Height / 2, 0, plane)).Pixels);
    }

    private static Thumbnail Drawn(string caption, Volume[][] panels)
    {
        (_, int height, int width) = panels[0][0].Shape;
        int zoom = Math.Max(1, WantedSide / Math.Max(height * panels.Length, width * panels[0].Length));
        var picture = new Volume(new(zoom * height * panels.Length, zoom * width * panels[0].Length));
        for (int i = 0; i < picture.Pixels.Length; i++)
        {
            int y = i / picture.Shape.Width / zoom, x = i % picture.Shape.Width / zoom;
            picture.Pixels[i] = MathF.Sqrt(panels[y / height][x / width][0, y % height, x % width]);
        }

        return Thumbnail.Of(caption, picture, (0, picture.Pixels.Max()));
    }
}
