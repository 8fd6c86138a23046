using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>The mean power of a picture's overlapping blocks at each frequency, by Welch's method.</summary>
internal sealed class Periodogram : IDisposable
{
    public const int LeastSide = 16;

    private static readonly int[] Sides = [256, 128, 96, 64, 48, 32, LeastSide];

    // Hann's window mixes so much of each neighbour into a frequency's power.
    private const float Leak = 1 / 6f;

    private readonly Workspace workspace;
    private readonly FourierPlan plan;
    private readonly Tensor block, spectrum, sum;

    /// <param name="picture">At least 16 pixels wide and high.</param>
    /// <param name="reach">The width of the blurs that will be judged, which a block should hold a few times.</param>
    /// <param name="backend">Where.</param>
    public Periodogram(EdgePicture picture, int reach, Backend backend)
    {
        int wanted = 3 * reach > Sides[1] ? Sides[0] : Sides[1];
        Side = Array.Find(Sides, side => side <= Math.Min(wanted, Math.Min(picture.Shape.Height, picture.Shape.Width)));
        workspace = new(backend);
        plan = workspace.Fourier(new(Side, Side));
        block = workspace.Create(plan.Shape);
        spectrum = workspace.Create(plan.MultiplierShape, components: 2);
        sum = workspace.Create(plan.MultiplierShape);

        // Clipping makes edges that no blur has touched, so the cleaner blocks serve.
        Region[] blocks = [.. from y in Starts(picture.Shape.Height) from x in Starts(picture.Shape.Width) select new Region(0, y, x, plan.Shape)];
        double[] doubts = Array.ConvertAll(blocks, region => PsfGrid.Sum(picture.Doubt.Crop(region)));
        double mostDoubt = doubts.Order().ElementAt(doubts.Length / 2);
        blocks = [.. blocks.Where((_, index) => doubts[index] <= mostDoubt)];
        Blocks = blocks.Length;
        Power = PowerOf(blocks.Select(region => Windowed(picture.Values.Crop(region))));
    }

    public int Side { get; }

    public int Blocks { get; }

    /// <summary>In the order of a full FFT.</summary>
    public Volume Power { get; }

    /// <summary>In cycles for each pixel, from -1/2 to 1/2.</summary>
    public double Frequency(int index) => (double)(2 * index < Side ? index : index - Side) / Side;

    /// <summary>The share of the power that a kernel passes, as this periodogram would show it.</summary>
    [MethodImpl(Compilation.Hot)]
    public Volume Passed(Volume kernel)
    {
        Volume sharp = PowerOf([PsfGrid.Reframe(kernel, plan.Shape)]), mixed = new(plan.Shape);
        for (int y = 0; y < Side; y++)
        {
            Span<float> above = sharp.Row(0, (y + Side - 1) % Side), here = sharp.Row(0, y), below = sharp.Row(0, (y + 1) % Side);
            for (int x = 0; x < Side; x++)
            {
                float value = Leak * (above[x] + below[x]) + (1 - 2 * Leak) * here[x];
                mixed[0, y, x] += (1 - 2 * Leak) * value;
                mixed[0, y, (x + 1) % Side] += Leak * value;
                mixed[0, y, (x + Side - 1) % Side] += Leak * value;
            }
        }

        return mixed;
    }

    public void Dispose() => workspace.Dispose();

    [MethodImpl(Compilation.Hot)]
    private Volume Windowed(Volume part)
    {
        float[] hann = [.. Enumerable.Range(0, Side).Select(index => (float)Math.Pow(Math.Sin(Math.PI * (index + 0.5) / Side), 2))];
        float mean = (float)PsfGrid.Sum(part) / part.Pixels.Length;
        for (int y = 0; y < Side; y++)
        {
            Span<float> row = part.Row(0, y);
            for (int x = 0; x < Side; x++)
            {
                row[x] = (row[x] - mean) * hann[y] * hann[x];
            }
        }

        return part;
    }

    private IEnumerable<int> Starts(int length)
    {
        int count = (int)Math.Ceiling(2.0 * (length - Side) / Side) + 1;
        return Enumerable.Range(0, count).Select(index => index * (length - Side) / Math.Max(1, count - 1));
    }

    private Volume PowerOf(IEnumerable<Volume> parts)
    {
        sum.Set(0);
        foreach (Volume part in parts)
        {
            block.CopyFrom(part.Pixels);
            plan.Transform(block, spectrum);
            new Multiply(1).Run(sum, spectrum[0], spectrum[0], sum);
            new Multiply(1).Run(sum, spectrum[1], spectrum[1], sum);
        }

        return new(plan.Shape, plan.ByFrequency(sum));
    }
}
