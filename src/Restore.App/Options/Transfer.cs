namespace Restore.App.Options;

/// <summary>How an input's values stand for light.</summary>
internal enum Transfer
{
    Srgb,
    Linear,
}
