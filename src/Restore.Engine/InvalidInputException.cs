namespace Restore.Engine;

/// <summary>The data, a problem or an option cannot be used. The message names the cause and the cure.</summary>
public sealed class InvalidInputException(string message, Exception? cause = null) : Exception(message, cause);
