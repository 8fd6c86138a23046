namespace Restore.Engine;

/// <summary>The iterates overflowed or stopped being numbers, so there is no result.</summary>
public sealed class DivergenceException(string message) : Exception(message);
