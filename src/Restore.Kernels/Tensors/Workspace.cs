using Restore.Kernels.Fourier;

namespace Restore.Kernels.Tensors;

/// <summary>
/// Owns the device memory of one piece of work, and frees it all at once. Temporaries are pooled
/// and derived data is cached, so only the first iteration of a method allocates.
/// </summary>
internal sealed class Workspace(Backend backend) : IDisposable
{
    private readonly List<IDisposable> owned = [];
    private readonly List<Tensor> idle = [];
    private readonly List<FourierPlan> plans = [];
    private readonly List<(object Owner, Shape Shape, object Value)> cache = [];
    private long bytes;

    public Backend Backend => backend;

    public bool IsDisposed { get; private set; }

    /// <summary>A tensor of zeros.</summary>
    public Tensor Create(Shape shape, int components = 1)
    {
        if (TakeIdle(shape, components) is { } used)
        {
            used.Set(0);
            return used;
        }

        return Allocate(shape, components);
    }

    /// <summary>A tensor of zeros in new memory, of which only the pages that are written take room on the CPU.</summary>
    public Tensor Allocate(Shape shape, int components = 1, bool sparse = false) =>
        new(this, Reserve(backend.CheckedPlaneLength(shape) * components, sparse), 0, shape, components);

    /// <summary>The same for a tensor that is written only within a frame. Under a PSF larger than that, most of its pages never are.</summary>
    public Tensor AllocateFor(Shape frame, Shape grid) => Allocate(grid, sparse: 3 * frame.Count < grid.Count);

    public Storage Reserve(long floats, bool sparse = false)
    {
        Storage storage = Own(backend.Allocate(floats, sparse));
        bytes += floats * sizeof(float);
        backend.Account(floats * sizeof(float));
        return storage;
    }

    public Tensor Upload(Shape shape, ReadOnlySpan<float> values)
    {
        Tensor tensor = Create(shape, (int)(values.Length / shape.Count));
        tensor.CopyFrom(values);
        return tensor;
    }

    public Loan Borrow(Shape shape, int components, out Tensor temporary) =>
        new(temporary = TakeIdle(shape, components) ?? Create(shape, components));

    /// <summary>Offers a tensor that is no longer needed to later requests.</summary>
    public void Recycle(Tensor tensor) => idle.Add(tensor);

    public FourierPlan Fourier(Shape shape)
    {
        foreach (var plan in plans)
        {
            if (plan.Shape == shape)
            {
                return plan;
            }
        }

        plans.Add(backend.TakePlan(shape));
        plans[^1].LendTo(this);
        return plans[^1];
    }

    /// <summary>What <paramref name="owner"/> keeps on the device for grids of one shape, made on first use.</summary>
    public TValue Cached<TOwner, TValue>(TOwner owner, Shape shape, Func<TOwner, Workspace, Shape, TValue> make)
        where TOwner : class where TValue : class
    {
        foreach (var entry in cache)
        {
            if (ReferenceEquals(entry.Owner, owner) && entry.Shape == shape && entry.Value is TValue known)
            {
                return known;
            }
        }

        TValue value = make(owner, this, shape);
        cache.Add((owner, shape, value));
        return value;
    }

    public TResource Own<TResource>(TResource resource) where TResource : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        IsDisposed = true;
        owned.ForEach(resource => resource.Dispose());
        owned.Clear();
        plans.ForEach(backend.ReturnPlan);
        plans.Clear();
        backend.Account(-bytes);
        bytes = 0;
    }

    private Tensor? TakeIdle(Shape shape, int components)
    {
        for (int i = idle.Count - 1; i >= 0; i--)
        {
            Tensor candidate = idle[i];
            if (candidate.Shape == shape && candidate.Components == components)
            {
                idle.RemoveAt(i);
                return candidate;
            }
        }

        return null;
    }
}

/// <summary>Returns a borrowed tensor to its workspace.</summary>
internal readonly struct Loan(Tensor tensor) : IDisposable
{
    public void Dispose() => tensor.Workspace.Recycle(tensor);
}
