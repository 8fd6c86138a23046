using Restore.Formats;

namespace Restore.App.Options;

/// <summary>One image that a command reads, and how.</summary>
internal sealed record NamedInput(string Path, ReadOptions Reading)
{
    /// <summary>The files that it lies in, which no output may replace.</summary>
    public IReadOnlyList<string> Files => Reading.Sequence?.Members ?? [Path];

    public ImageReader Open() => ImageFiles.Open(Path, Reading);
}
