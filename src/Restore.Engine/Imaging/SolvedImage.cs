using Restore.Engine.Solving;

namespace Restore.Engine.Imaging;

/// <summary>A result, with the indices of the pixels that were left out of its fit.</summary>
internal sealed record SolvedImage(Volume Image, Outcome Outcome, IReadOnlyList<int> HotPixels);
