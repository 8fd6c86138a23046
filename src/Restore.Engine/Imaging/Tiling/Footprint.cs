using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tiling;

/// <summary>The device memory that work takes for each cell of its grid, found by doing it on two tiny pieces of the scene.</summary>
/// <param name="BytesPerCell">Of all buffers together.</param>
/// <param name="BufferBytesPerCell">Of the largest one.</param>
internal readonly record struct Footprint(double BytesPerCell, double BufferBytesPerCell)
{
    // Enough for every rule of memory to fill its history.
    private const int DryIterations = 45;
    private const double DryTolerance = 1e-30;

    private const int ArraysOfScoring = 5;

    // Spectra are padded a little differently from images.
    private const double Allowance = 1.03;

    public static Footprint OfRestoring(Recipe recipe, Scene scene, Backend backend, RunMonitor monitor)
    {
        Recipe tiny = TileRestorer.Opened(recipe with { Options = WithTinyPsf(recipe.Options), Margin = null });
        int iterations = Math.Min(recipe.Options.Solver.Iterations!.Value, DryIterations);
        double tolerance = Math.Min(recipe.Options.Solver.Tolerance!.Value, DryTolerance);
        Recipe dry = tiny.WithStop(iterations, tolerance);
        RunMonitor silent = monitor with { Progress = null };
        return Measure(scene, dry, backend, piece => Restorer.Apply(dry, piece, backend, silent));
    }

    /// <summary>A trial holds its hidden pixels and the weights of its score besides.</summary>
    public Footprint InTrial() => this with { BytesPerCell = BytesPerCell + Allowance * ArraysOfScoring * sizeof(float) };

    public long Bytes(Shape grid) => (long)(BytesPerCell * Tensor.PlaneLengthOf(grid));

    public long LargestBuffer(Shape grid) => (long)Math.Ceiling(BufferBytesPerCell * Tensor.PlaneLengthOf(grid));

    private static Footprint Measure(Scene scene, Recipe recipe, Backend backend, Action<InputImages> work)
    {
        (long Bytes, long Cells, HashSet<long> Buffers) PeakFor(int height)
        {
            Shape size = scene.Shape.Depth > 1 ? new(4, height / 2, 56) : new(height, 120);
            int Middle(int axis) => Math.Max(0, (scene.Shape[axis] - size[axis]) / 2);
            InputImages piece = Windows.Read(scene.Shape, new(Middle(0), Middle(1), Middle(2), size), region => scene.Read(0, region));
            backend.DropIdlePlan();
            backend.PeakBytes = backend.HeldBytes;
            backend.BufferSizes = [];
            try
            {
                work(piece);
                return (backend.PeakBytes, Tensor.PlaneLengthOf(recipe.GridFor(size)), backend.BufferSizes);
            }
            finally
            {
                backend.BufferSizes = null;
            }
        }

        // The difference leaves out what does not grow with the grid.
        var small = PeakFor(height: 28);
        var large = PeakFor(height: 92);
        double bytesPerCell = Allowance * Math.Max(0, large.Bytes - small.Bytes) / (large.Cells - small.Cells);
        long largestBuffer = large.Buffers.Except(small.Buffers).DefaultIfEmpty().Max();
        return new(bytesPerCell, (double)largestBuffer / large.Cells);
    }

    /// <summary>It has no symmetry that could save memory, and is flat where the real one is.</summary>
    private static RestoreOptions WithTinyPsf(RestoreOptions options)
    {
        if (options.Psf is not { Shape.Count: > 1 } real)
        {
            return options;
        }

        var shape = Shape.From(axis => Math.Min(real.Shape[axis], 3));
        return options with { Psf = PsfGrid.Normalise(new(shape, [.. Enumerable.Range(1, (int)shape.Count).Select(i => (float)i)])) };
    }
}
