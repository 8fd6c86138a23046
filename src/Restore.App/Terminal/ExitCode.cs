namespace Restore.App.Terminal;

/// <summary>The exit codes, and the one place where errors become them.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>The code and the message for an error.</summary>
    public static (int Code, string Message) Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InvalidInputException => (BadInput, error.Message),
        OperationCanceledException => (Interrupted, "Interrupted."),
        OutOfMemoryException => (Failed, "Out of memory. Close other programs, or give restore run a lower --max-memory."),
        IOException or UnauthorizedAccessException => (Failed, $"{error.Message.TrimEnd('.')}. Check the disk's free space and permissions."),
        _ => (Failed, error.Message),
    };
}
