namespace Restore.App.Restoring;

/// <summary>A file whose pieces are all restored. It needs neither the input nor the backend any more.</summary>
internal interface IUnwrittenOutput
{
    /// <summary>Writes what is left and gives the output its name. It must be called once, on any thread.</summary>
    FileOutcome Write();
}

/// <summary>A result for each volume of a finished file; or none, and a sentence that says how things stand.</summary>
internal sealed record FileOutcome(List<RunResult> Results, string? Standing = null) : IUnwrittenOutput
{
    /// <summary>Nothing is left to write.</summary>
    public FileOutcome Write() => this;
}
