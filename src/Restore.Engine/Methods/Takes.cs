namespace Restore.Engine.Methods;

/// <summary>The parameters that a method has.</summary>
[Flags]
internal enum Takes
{
    Nothing = 0,
    Step = 1,
    Relaxation = 2,
    Memory = 4,
    Activation = 8,
    Entropy = 16,
    TermSteps = 32,
    Metric = 64,
    Minimum = 128,
    BlockSize = 256,
    Metrics = 512,
    Errors = 1024,
    Core = Step | Relaxation | Memory,
}
