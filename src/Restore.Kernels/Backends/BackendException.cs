namespace Restore.Kernels;

/// <summary>A device is missing, failed, or ran out of memory.</summary>
public sealed class BackendException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The device lacked room and is otherwise sound, so smaller work may still use it.</summary>
    internal bool IsShortOfMemory { get; init; }
}
