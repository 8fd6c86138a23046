namespace Restore.App.Hardware;

/// <summary>Hands one job from a sound GPU to the CPU, under "auto". The message is the reason for the summary.</summary>
internal sealed class UnsuitedDeviceException(string reason) : Exception(reason);
