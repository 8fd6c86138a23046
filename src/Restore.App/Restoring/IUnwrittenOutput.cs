namespace Restore.App.Restoring;

/// <summary>A file whose pieces are all restored. It needs neither the input nor the backend any more.</summary>
internal interface IUnwrittenOutput
{
    /// <summary>Writes what is left and gives the output its name. It must be called once, on any thread.</summary>
    FileOutcome Write();
}
