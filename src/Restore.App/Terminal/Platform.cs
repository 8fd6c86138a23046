namespace Restore.App.Terminal;

/// <summary>How a command reaches the computer's devices and its clock.</summary>
/// <param name="Open">Opens a backend by its name, with so many threads.</param>
/// <param name="FindGpu">Opens the best real GPU, or gives null.</param>
/// <param name="SecondsPerIteration">Times a short piece of typical work.</param>
/// <param name="LeastPixelsForGpu">Below this, compiling the kernels for a GPU takes longer than the CPU needs for the whole job.</param>
internal sealed record Platform(
    Func<string, int, Backend> Open, Func<Backend?> FindGpu, Func<Backend, double> SecondsPerIteration, long LeastPixelsForGpu)
{
    /// <summary>Has the end of standard input interrupt the command. Null where the command has no process of its own.</summary>
    public Action? AttachToCaller { get; init; }
}
