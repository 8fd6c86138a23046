using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>Keeps the memory of one piece of work for the next of its size, since the system hands out pages slowly.</summary>
internal sealed class StoragePool : IDisposable
{
    private readonly List<HostStorage> idle = [];
    private readonly List<float[]> idleArrays = [];

    /// <summary>Memory of zeros, which comes back here when it is disposed.</summary>
    public HostStorage Take(long floats)
    {
        int index = idle.FindLastIndex(storage => storage.Floats == floats);
        if (index < 0)
        {
            return new(floats) { Pool = this };
        }

        HostStorage used = idle[index];
        idle.RemoveAt(index);
        used.Clear();
        return used;
    }

    /// <summary>An array of zeros, which comes back here when its owner is disposed.</summary>
    public float[] Lend(int length, Workspace owner)
    {
        float[] array = idleArrays.Find(candidate => candidate.Length == length) ?? new float[length];
        if (idleArrays.Remove(array))
        {
            Array.Clear(array);
        }

        owner.Own(new LentArray(array, idleArrays));
        return array;
    }

    public void Return(HostStorage storage) => idle.Add(storage);

    public void Dispose()
    {
        idle.ForEach(storage => storage.Free());
        idle.Clear();
    }

    private sealed class LentArray(float[] array, List<float[]> home) : IDisposable
    {
        public void Dispose() => home.Add(array);
    }
}
