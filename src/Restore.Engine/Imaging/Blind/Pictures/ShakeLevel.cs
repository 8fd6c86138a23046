using Restore.Engine.Imaging.Camera;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>
/// The search for a kernel at one scale, after Xu, Zheng and Jia, "Unnatural L0 sparse representation for natural image deblurring".
/// In turn, a cartoon with few edges is fitted under the kernel, and the kernel to the cartoon's edges.
/// </summary>
internal sealed class ShakeLevel : IDisposable
{
    private const double MostStiffness = 30;

    // A slope is an edge if it is steeper than this share of all, or than this step.
    private const double ShareOfFlat = 0.8, WeakestSureEdge = 0.01;

    private const int KernelSteps = 50;

    private readonly Workspace workspace;
    private readonly FourierPlan plan;
    private readonly Derivative gradient = new(order: 1, zScale: 1);
    private readonly KernelFit fit;
    private readonly Shape frame;
    private readonly Tensor data, known, trusted, cartoon, pull, length, edges, slopes, transfer, power, laplacian, multiplier;

    public ShakeLevel(EdgePicture picture, Shape kernel, Backend backend)
    {
        frame = picture.Shape;
        workspace = new(backend);
        plan = workspace.Fourier(FastSizes.AtLeast(new(frame.Height + kernel.Height, frame.Width + kernel.Width)));
        fit = new(workspace, kernel);
        data = workspace.Upload(plan.Shape, Bridged(picture.Values, plan.Shape).Pixels);
        known = data.Like();
        trusted = data.Like();
        cartoon = data.Like();
        pull = data.Like();
        length = data.Like();
        edges = gradient.CreateRange(data);
        slopes = edges.Like();
        transfer = workspace.Create(plan.MultiplierShape, components: 2);
        power = workspace.Create(plan.MultiplierShape);
        multiplier = power.Like();
        laplacian = power.Like();
        gradient.AddGram(plan, laplacian, 1);

        // A difference needs the next pixel too. Clipped pixels count as they are: without the strong edges beside them the search strays.
        var inner = new Region(0, 0, 0, new(frame.Height - 1, frame.Width - 1));
        Volume present = Present(picture.Gaps);
        known.Write(inner, present.Crop(inner).Pixels);
        trusted.Write(Region.All(frame), present.Pixels);
    }

    /// <summary>Fits the cartoon, whose every edge has a price, and keeps its edges.</summary>
    public void FindEdges(Volume kernel, double price)
    {
        Take(kernel);
        cartoon.Set(data);
        for (double stiffness = 2 * price; stiffness < MostStiffness; stiffness *= 2)
        {
            KeepEdges(Math.Sqrt(price / stiffness));
            gradient.Adjoint(edges, stiffness, pull, cartoon);
            Solve(stiffness, cartoon);
        }

        new DifferenceLength<GradientStencil>(new(0)).Run(length, cartoon);
        KeepEdges(Math.Min(Quantiles.At(Frames.Read(length, frame)[0].Pixels, ShareOfFlat), WeakestSureEdge));
    }

    /// <summary>The kernel that best turns the edges into the picture's slopes.</summary>
    public Volume FitKernel(Volume kernel, double ridge, double smoothing)
    {
        // Where nothing is known, the slopes and the pixels are those that the last kernel predicts.
        plan.Convolve(edges, transfer, conjugate: false, slopes);
        using Loan a = edges.Borrow(out Tensor observed), b = transfer.Borrow(out Tensor spectrum);
        gradient.Apply(data, observed);
        default(Choose).Run(slopes, 0, known, observed, slopes);
        plan.Convolve(cartoon, transfer, conjugate: false, length);
        default(Choose).Run(data, 0, trusted, data, length);
        for (int axis = 0; axis < edges.Components; axis++)
        {
            plan.Transform(edges[axis], spectrum);
            plan.Convolve(edges[axis], spectrum, conjugate: true, observed[axis]);
            plan.Convolve(slopes[axis], spectrum, conjugate: true, slopes[axis]);
        }

        Volume own = AroundOrigin(observed, fit.Lags);
        Stiffen(own, (float)smoothing);
        return fit.Solve(own, AroundOrigin(slopes, kernel.Shape), kernel, ridge, KernelSteps);
    }

    public void Dispose() => workspace.Dispose();

    /// <summary>Adds the penalty on the kernel's own slopes to a correlation.</summary>
    private static void Stiffen(Volume lags, float weight)
    {
        int y = lags.Shape.Height / 2, x = lags.Shape.Width / 2;
        lags[0, y, x] += 4 * weight;
        lags[0, y - 1, x] -= weight;
        lags[0, y + 1, x] -= weight;
        lags[0, y, x - 1] -= weight;
        lags[0, y, x + 1] -= weight;
    }

    /// <summary>1 where the picture has data, and 0 elsewhere.</summary>
    private static Volume Present(Volume gaps) => new(gaps.Shape, Array.ConvertAll(gaps.Pixels, gap => gap < 0.5f ? 1f : 0));

    /// <summary>The picture on a larger grid, whose margin leads evenly from each edge to the opposite one.</summary>
    private static Volume Bridged(Volume picture, Shape grid)
    {
        (_, int height, int width) = picture.Shape;
        var bridged = new Volume(grid);
        for (int y = 0; y < height; y++)
        {
            Span<float> row = bridged.Row(0, y);
            picture.Row(0, y).CopyTo(row);
            for (int x = width; x < row.Length; x++)
            {
                row[x] = float.Lerp(row[width - 1], row[0], (x - width + 1f) / (row.Length - width + 1));
            }
        }

        for (int y = height; y < grid.Height; y++)
        {
            for (int x = 0; x < grid.Width; x++)
            {
                bridged[0, y, x] = float.Lerp(bridged[0, height - 1, x], bridged[0, 0, x], (y - height + 1f) / (grid.Height - height + 1));
            }
        }

        return bridged;
    }

    private void Take(Volume kernel)
    {
        pull.Set(0);
        pull.Write(new(0, plan.Shape.Height - kernel.Shape.Height / 2, plan.Shape.Width - kernel.Shape.Width / 2, kernel.Shape), kernel.Pixels);
        plan.Transform(pull, transfer);
        power.AssignProduct(transfer[0], transfer[0]);
        new Multiply(1).Run(power, transfer[1], transfer[1], power);
        plan.Convolve(data, transfer, conjugate: true, pull);
    }

    /// <summary>The cartoon that solves (H* H + stiffness D* D) x = right.</summary>
    private void Solve(double stiffness, Tensor right)
    {
        multiplier.Set(1, power, stiffness, laplacian);
        new Divide(0).Run(multiplier, 1, multiplier);
        plan.Convolve(right, multiplier, conjugate: false, cartoon);
    }

    private void KeepEdges(double least)
    {
        gradient.Apply(cartoon, edges);
        new DifferenceLength<GradientStencil>(new(0)).Run(length, cartoon);
        default(Choose).Run(edges, least, length, edges, 0);
    }

    /// <summary>The sum of two components, at the lags that a size holds.</summary>
    private Volume AroundOrigin(Tensor correlations, Shape size)
    {
        length.Set(1, correlations[0], 1, correlations[1]);
        var lags = new Volume(size);
        Shape grid = plan.Shape;
        int before = size.Width / 2;
        for (int y = 0; y < size.Height; y++)
        {
            int row = (y - size.Height / 2 + grid.Height) % grid.Height;
            length.Read(new(0, row, grid.Width - before, new(1, before)), lags.Row(0, y)[..before]);
            length.Read(new(0, row, 0, new(1, before + 1)), lags.Row(0, y)[before..]);
        }

        return lags;
    }
}
