using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Fourier;

/// <summary>
/// Periodic convolutions on a grid of any size. Work alternates between two kinds of pass: a sweep
/// (inverse transform, kernels on the pixels, forward transform) and a filter (the slowest axis
/// forward, a product, and back). The CPU does each in one trip through memory; on a stack, a device
/// adds a trip along y on each side of a sweep.
/// </summary>
/// <remarks>
/// A multiplier is a tensor of <see cref="MultiplierShape"/> with a value for each frequency, in an
/// order that only the plan knows: one component if it is real, two if complex.
/// </remarks>
internal abstract class FourierPlan(Workspace home, Shape shape)
{
    private readonly List<Spectrum> spectra = [];
    private readonly Dictionary<object, Tensor> multipliers = [];

    public Shape Shape => shape;

    /// <summary>Holds the plan's own memory, and what should last as long: it outlives the work that the plan is lent to.</summary>
    public Workspace Home => home;

    public abstract Shape MultiplierShape { get; }

    /// <summary>The pixels that flow through the open sweep. Only its kernels may use them, and not their neighbours.</summary>
    public abstract Tensor Rows { get; }

    /// <summary>A temporary for the kernels of one sweep.</summary>
    public abstract Tensor Spare { get; }

    /// <summary>The spectrum that one-off convolutions use. It holds nothing between them.</summary>
    public Spectrum Shared => SpectrumAt(0);

    public int CachedCount => multipliers.Count;

    /// <summary>A multiplier that lasts as long as the plan, made in <see cref="Home"/> on first use.</summary>
    public Tensor Cached(object key, Func<FourierPlan, Tensor> make) =>
        multipliers.TryGetValue(key, out Tensor? known) ? known : multipliers[key] = make(this);

    /// <summary>One of the plan's spectra, made on first use. Index 0 is <see cref="Shared"/>.</summary>
    public Spectrum SpectrumAt(int index)
    {
        while (spectra.Count <= index)
        {
            spectra.Add(CreateSpectrum());
        }

        return spectra[index];
    }

    /// <summary>
    /// Opens a sweep, with <see cref="Rows"/> holding the image of <paramref name="source"/>. Until it
    /// ends, only kernels of this shape may be launched, and no reduction.
    /// </summary>
    /// <param name="source">Null where the kernels write the rows themselves.</param>
    /// <param name="support">A promise that the kernels give zero outside this region, so that rows there can be skipped.</param>
    public abstract void BeginSweep(Spectrum? source, Region? support = null);

    /// <summary>Closes the sweep, and transforms <see cref="Rows"/> into <paramref name="target"/> if there is one.</summary>
    public abstract void EndSweep(Spectrum? target);

    /// <summary>Multiplies a spectrum that a sweep wrote, ready for a sweep to read.</summary>
    /// <param name="spectrum">Changed in place.</param>
    /// <param name="multiplier">The transfer function.</param>
    /// <param name="conjugate">Whether to apply the adjoint.</param>
    /// <param name="wanted">The support of the next sweep; the rest of the result may be left out.</param>
    public abstract void Filter(Spectrum spectrum, Tensor multiplier, bool conjugate = false, Region? wanted = null);

    /// <summary>
    /// With c = inverse sum_i conj(H_i) S_i, sets each S_i to H_i c: the least-squares step of fully
    /// proximal splitting. H_0 is 1, and H_i is <paramref name="multipliers"/>[i - 1].
    /// </summary>
    public abstract void Couple(Spectrum[] parts, Tensor[] multipliers, Tensor inverse);

    /// <summary>Writes the transform of an image over a multiplier, or only its real part if that has one component.</summary>
    public void Transform(Tensor image, Tensor multiplier)
    {
        Load(image, Shared);
        Complete(Shared, multiplier);
    }

    /// <summary>A real multiplier from one value for each frequency, in the order of a full FFT.</summary>
    public Tensor Multiplier(float[] byFrequency)
    {
        var values = new float[MultiplierShape.Count];
        for (int row = 0, i = 0; row < MultiplierShape.Rows; row++)
        {
            for (int column = 0; column < MultiplierShape.Width; column++, i++)
            {
                var (z, y, x) = FrequencyAt(row, column);
                values[i] = x < 0 ? 0 : byFrequency[(z * shape.Height + y) * shape.Width + x];
            }
        }

        return Rows.Workspace.Upload(MultiplierShape, values);
    }

    /// <summary>The inverse of <see cref="Multiplier"/>, for one that is the same at opposite frequencies.</summary>
    [MethodImpl(Hot)]
    public float[] ByFrequency(Tensor multiplier)
    {
        float[] values = multiplier.ToArray(), byFrequency = new float[shape.Count];
        int Opposite(int index, int axis) => index == 0 ? 0 : shape[axis] - index;
        for (int i = 0; i < values.Length; i++)
        {
            if (FrequencyAt(i / MultiplierShape.Width, i % MultiplierShape.Width) is (var z, var y, >= 0 and var x))
            {
                byFrequency[(z * shape.Height + y) * shape.Width + x] = values[i];
                byFrequency[(Opposite(z, 0) * shape.Height + Opposite(y, 1)) * shape.Width + Opposite(x, 2)] = values[i];
            }
        }

        return byFrequency;
    }

    public void Load(Operand image, Spectrum target)
    {
        BeginSweep(null);
        Rows.Set(image);
        EndSweep(target);
    }

    public void Store(Spectrum source, Tensor image)
    {
        BeginSweep(source);
        image.Set(Rows);
        EndSweep(null);
    }

    /// <summary>Filters each component. The result may be the source.</summary>
    public void Convolve(Tensor source, Tensor multiplier, bool conjugate, Tensor result)
    {
        for (int c = 0; c < source.Components; c++)
        {
            Load(source[c], Shared);
            Filter(Shared, multiplier, conjugate);
            Store(Shared, result[c]);
        }
    }

    /// <summary>Whatever kernels ask of the sweep's tensors, such as uploads, then belongs to that workspace.</summary>
    public void LendTo(Workspace workspace) => Rows.Workspace = workspace;

    protected Tensor Lent(Tensor tensor)
    {
        tensor.Workspace = Rows.Workspace;
        return tensor;
    }

    protected abstract Spectrum CreateSpectrum();

    /// <summary>Finishes the forward transform of a spectrum, into a multiplier.</summary>
    protected abstract void Complete(Spectrum spectrum, Tensor multiplier);

    /// <summary>The frequency at a place of a multiplier; x is -1 in its padding.</summary>
    protected abstract (int Z, int Y, int X) FrequencyAt(int row, int column);
}

/// <summary>An image transformed along every axis but the slowest, in the layout of the plan that made it.</summary>
internal sealed class Spectrum(Storage storage)
{
    public Storage Storage => storage;

    /// <summary>The places on the slowest axis that hold values. The others count as zero.</summary>
    public (int Start, int End) Slices { get; set; }
}
