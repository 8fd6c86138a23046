namespace Restore.App.Terminal;

/// <summary>An interruption that left finished work behind, and says where.</summary>
internal sealed class ResumableException(string kept) : OperationCanceledException($"Interrupted. {kept} Add --resume to go on.");
