namespace Restore.Kernels;

/// <summary>A device is missing, failed, or ran out of memory.</summary>
public sealed class BackendException(string message, Exception? cause = null) : Exception(message, cause);
