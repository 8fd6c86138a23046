namespace Restore.Engine.Imaging;

/// <summary>Something that was detected in an input, or assumed of it, and that the user did not state.</summary>
/// <param name="Topic">One word, which labels it in the summary.</param>
/// <param name="Text">What was found, and what was done about it.</param>
internal sealed record Finding(string Topic, string Text);
