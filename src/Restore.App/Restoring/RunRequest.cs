using Restore.App.Options;
using Restore.App.Restoring.Budget;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>What one command asks for each of its inputs.</summary>
internal sealed record RunRequest(RestorationRequest Request, WriteOptions Writing, MemoryBudget Budget)
{
    /// <summary>A clean image to measure against, or a folder of them under the inputs' names.</summary>
    public string? Reference { get; init; }

    /// <summary>Whether to keep pictures and curves for an HTML report.</summary>
    public bool Illustrates { get; init; }

    /// <summary>Where to write the PSF that was used.</summary>
    public string? SavedPsf { get; init; }

    /// <summary>Of the CPU; 0 for one a core.</summary>
    public int Threads { get; init; }

    public bool Force { get; init; }

    /// <summary>Whether finished work is skipped. Shards always skip it, so that running one twice is harmless.</summary>
    public bool Resumes { get; init; }

    public bool IsBatch { get; init; }

    /// <summary>Whether the next file is opened while this one is restored.</summary>
    public bool ReadsAhead { get; init; }

    /// <summary>The largest file that is then also read.</summary>
    public long ReadAheadBytes => Math.Min(64 * ByteSize.Mega, Budget.Given / 64 ?? long.MaxValue);

    /// <summary>The files that are read for every input.</summary>
    public string[] Auxiliaries => [.. Request.Files.Append(ImageNames.IsPlainFolder(Reference) ? null : Reference).OfType<string>()];

    public string? ReferenceFor(string input) =>
        ImageNames.IsPlainFolder(Reference) ? Path.Combine(Reference!, Path.GetFileName(ImageNames.AsFile(input))) : Reference;
}
