using Restore.Engine.Solving;

namespace Restore.Engine.Imaging;

/// <summary>How a solve went, with the indices of the pixels that were left out of its fit.</summary>
internal record SolvedBlock(Outcome Outcome, IReadOnlyList<int> HotPixels);

/// <summary>The same with its result.</summary>
internal sealed record SolvedImage(Volume Image, Outcome Outcome, IReadOnlyList<int> HotPixels) : SolvedBlock(Outcome, HotPixels);
