using Restore.Engine.Imaging.Psfs;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>A file that holds the PSFs of a grid: one after the other, or side by side.</summary>
internal static class PsfGridFile
{
    /// <summary>Those of a channel, row by row.</summary>
    public static IEnumerable<Volume> Cells(ImageReader reader, int channel, Shape grid, Shape? image)
    {
        ImageDescription file = reader.Description;
        IEnumerable<int> nodes = Enumerable.Range(0, (int)grid.Count);
        if (file.Times == grid.Count)
        {
            return nodes.Select(node => reader.Read(node, channel));
        }

        Volume all = reader.Read(0, channel);
        (int depth, int height, int width) = file.Shape;
        if (file.Times == 1 && depth == grid.Count && image?.Depth is null or 1)
        {
            return nodes.Select(node => all.Crop(new(node, 0, 0, new(height, width))));
        }

        var cell = new Shape(depth, height / grid.Height, width / grid.Width);
        return file.Times == 1 && height % grid.Height == 0 && width % grid.Width == 0
            ? nodes.Select(node => all.Crop(new(0, node / grid.Width * cell.Height, node % grid.Width * cell.Width, cell)))
            : throw new InvalidInputException($"--psf-grid {grid.Height}x{grid.Width} takes {grid.Count} PSFs, as pages or side by side in cells of one size.");
    }

    /// <summary>Each holds in the middle of its own equal part of the image.</summary>
    public static VaryingPsf Placed(Volume[] psfs, Shape grid, Shape image)
    {
        double[] Middles(int axis) => [.. Enumerable.Range(0, grid[axis]).Select(part => (part + 0.5) * image[axis] / grid[axis] - 0.5)];
        Shape size = Shape.From(axis => psfs.Max(psf => psf.Shape[axis]));
        return new(Middles(1), Middles(2), [.. psfs.Select(psf => PsfGrid.Reframe(psf, size))]);
    }
}
