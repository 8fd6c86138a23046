namespace Restore.Engine.Imaging;

/// <summary>Volumes of one shape that get one setting: the frames of a series, or the colours of a photograph. They need not fit in memory.</summary>
internal sealed record Scene(Shape Shape, int Frames, Func<int, Region, InputImages> Read)
{
    public const int MostCrops = 16;

    private const double GoldenRatio = 0.618034;
    private const int LeastCropDepth = 32;

    // How far a large PSF may enlarge a crop.
    private const int MostDepthForPsf = 48;
    private const int MostSideForPsfInStack = 96;
    private const int MostSideForPsfInPicture = 512;
    private const int PsfsPerSide = 3;

    private const int PixelsOfPiece = 1 << 18;

    /// <summary>How many frames in turn belong to one time point.</summary>
    public int Colours { get; init; } = 1;

    public int Times => Frames / Colours;

    /// <summary>The <see cref="Pieces"/> that are quickest to read, where a file's layout matters.</summary>
    public IEnumerable<Region>? QuickPieces { get; init; }

    /// <summary>Small regions that cover a frame.</summary>
    public IEnumerable<Region> Pieces => QuickPieces ?? Bands();

    public static Scene Of(InputImages whole) => new(whole.Shape, 1, (_, region) => whole.Crop(region));

    public Scene AtTime(int time) => this with { Frames = Colours, Read = (colour, region) => Read(time * Colours + colour, region) };

    /// <summary>Crops of about <paramref name="pixels"/> each, spread evenly over the frames and the field. A small scene is given whole.</summary>
    public InputImages[] Sample(int pixels, Shape psf)
    {
        Shape cells = Cells(Wanted(pixels, psf));
        Shape size = CropShape(pixels, psf);
        long total = cells.Count * Frames;
        var crops = new InputImages[Math.Min(total, MostCrops)];
        for (int i = 0; i < crops.Length; i++)
        {
            // One cell from each equal stretch, at a golden-ratio offset so that they do not line up.
            long first = total * i / crops.Length;
            long stretch = total * (i + 1) / crops.Length - first;
            double offset = (i + 1) * GoldenRatio % 1;
            long cell = first + (long)(offset * stretch);
            long Centre(int axis, long index) => (2 * (index % cells[axis]) + 1) * Shape[axis] / (2 * cells[axis]);
            int Start(int axis, long index) => (int)(Centre(axis, index) - size[axis] / 2);
            var region = new Region(Start(0, cell / cells.Width / cells.Height), Start(1, cell / cells.Width), Start(2, cell), size);
            crops[i] = Read((int)(cell / cells.Count), Inside(region));
        }

        return crops;
    }

    public Shape CropShape(int pixels, Shape psf)
    {
        Shape wanted = Wanted(pixels, psf);
        Shape cells = Cells(wanted);
        return Shape.From(axis => cells[axis] == 1 ? Shape[axis] : Math.Min(wanted[axis], Shape[axis] / cells[axis]));
    }

    private IEnumerable<Region> Bands()
    {
        int rows = Math.Max(1, PixelsOfPiece / Shape.Width);
        for (int z = 0; z < Shape.Depth; z++)
        {
            for (int y = 0; y < Shape.Height; y += rows)
            {
                yield return new(z, y, 0, new(Math.Min(rows, Shape.Height - y), Shape.Width));
            }
        }
    }

    private Shape Wanted(int pixels, Shape psf)
    {
        int depth = Math.Min(Shape.Depth, Math.Clamp(psf.Depth, LeastCropDepth, MostDepthForPsf));
        int mostSideForPsf = Shape.Depth > 1 ? MostSideForPsfInStack : MostSideForPsfInPicture;
        int sideForPsf = Math.Min(PsfsPerSide * Math.Max(psf.Height, psf.Width), mostSideForPsf);
        int side = Math.Max((int)Math.Sqrt(pixels / depth), sideForPsf);
        int height = Math.Min(Shape.Height, Math.Max(side, side * side / Shape.Width));
        return new(depth, height, Math.Max(side, side * side / height));
    }

    /// <summary>How many crops of a size the scene holds on each axis.</summary>
    private Shape Cells(Shape wanted) => Shape.From(axis => Math.Max(1, (int)Math.Round((double)Shape[axis] / wanted[axis])));

    private Region Inside(Region region)
    {
        int Start(int axis) => Math.Clamp(region.Start(axis), 0, Shape[axis] - region.Size[axis]);
        return new(Start(0), Start(1), Start(2), region.Size);
    }
}
