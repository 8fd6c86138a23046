using Restore.Kernels.Backends.Ilgpu.Transfers;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class RegionTests
{
    private const int Cases = 12;

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void AWriteWrapsRoundAndLeavesTheRest(string backend) => ForRandomGrids(backend, (random, tensor, expected) =>
    {
        Shape grid = tensor.Shape;
        var region = new Region(random.Next(grid.Depth), random.Next(grid.Height), random.Next(grid.Width), Within(random, grid));
        float[] values = Naive.Uniform(region.Size.Count, random.Next());
        tensor.Write(region, values);
        foreach ((int index, float value) in Indices(region, grid).Zip(values))
        {
            expected[index] = value;
        }
    });

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ARegionIsReadAndFilled(string backend) => ForRandomGrids(backend, (random, tensor, expected) =>
    {
        Shape size = Within(random, tensor.Shape);
        int Start(int axis) => random.Next(tensor.Shape[axis] - size[axis] + 1);
        var region = new Region(Start(0), Start(1), Start(2), size);
        var values = new float[size.Count];
        tensor.Read(region, values);
        Assert.Equal(Indices(region, tensor.Shape).Select(index => expected[index]), values);
        tensor.Fill(region, 7);
        Indices(region, tensor.Shape).ForEach(index => expected[index] = 7);
    });

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ASetOfPixelsIsFilled(string backend) => ForRandomGrids(backend, (random, tensor, expected) =>
    {
        var pixels = new PixelSet(Within(random, tensor.Shape));
        double share = random.Next(4) / 3.0;
        foreach ((int number, int index) in Indices(Region.All(pixels.Frame), tensor.Shape).Index().Where(_ => random.NextDouble() < share))
        {
            pixels.Add(number);
            expected[index] = 7;
        }

        tensor.Fill(pixels, 7);
    });

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void TheMarginRepeatsTheEdges(string backend)
    {
        using var workspace = new Workspace(TestBackends.Get(backend));
        var grid = new Shape(4, 5, 7);
        float[] values = Naive.Uniform(grid.Count, 1);
        int[] slices = [0, 1, 1, 0], rows = [0, 1, 2, 2, 2], columns = [0, 1, 2, 3, 3, 0, 0];
        float[] expected = [.. from z in slices from y in rows from x in columns select values[(z * grid.Height + y) * grid.Width + x]];
        Tensor source = workspace.Upload(grid, values);
        foreach (Tensor target in (Tensor[])[source.Like(), source])
        {
            target.Extend(source, new(Frame: new(2, 3, 4), Seams: new(3, 5, 5)));
            Assert.Equal(expected, target.ToArray());
        }
    }

    [SkippableFact]
    public void AnImageLongerThanTheStagingBufferCrossesInPieces()
    {
        using var workspace = new Workspace(TestBackends.Get("opencl"));
        var shape = new Shape(3, Staging.Floats / 1000, 701);
        float[] values = Naive.Uniform(shape.Count, 1);
        Tensor tensor = workspace.Upload(shape, values);
        Assert.Equal(values.Wide().Sum(), tensor.Sum(), 0.01);
        Assert.True(values.AsSpan().SequenceEqual(tensor.ToArray()));
    }

    private static Shape Within(Random random, Shape most) => Shape.From(axis => 1 + random.Next(most[axis]));

    private static List<int> Indices(Region region, Shape grid)
    {
        IEnumerable<int> Along(int axis) => Enumerable.Range(region.Start(axis), region.Size[axis]).Select(index => index % grid[axis]);
        return [.. from z in Along(0) from y in Along(1) from x in Along(2) select (z * grid.Height + y) * grid.Width + x];
    }

    /// <summary>Changes the middle one of three components, and an array of what it should then hold.</summary>
    private static void ForRandomGrids(string backend, Action<Random, Tensor, float[]> change)
    {
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            using var workspace = new Workspace(TestBackends.Get(backend));
            Shape grid = Within(random, new(4, 9, 40));
            float[] other = Naive.Uniform(grid.Count, -seed - 1), expected = Naive.Uniform(grid.Count, seed + Cases);
            Tensor tensor = workspace.Upload(grid, [.. other, .. expected, .. other]);
            change(random, tensor[1], expected);
            Assert.Equal([.. other, .. expected, .. other], tensor.ToArray());
        }
    }
}
