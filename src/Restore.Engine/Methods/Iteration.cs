using Restore.Engine.Problems;

namespace Restore.Engine.Methods;

/// <summary>A method under way: its preallocated state and its step.</summary>
internal abstract class Iteration
{
    /// <summary>The x_n of the paper.</summary>
    public abstract Tensor Estimate { get; }

    /// <summary>The point that the step maps to the next, and that memory mixes with earlier ones.</summary>
    public virtual Tensor[] State => [Estimate];

    /// <summary>The tensors whose change the stopping rule measures.</summary>
    public virtual Tensor[] Watched => State;

    /// <summary>The conditions for a minimum with its present dual variables. Null if it has none, and its plan has them all.</summary>
    public virtual Conditions? Conditions() => null;

    /// <summary>Its variables, up to date, if its plan <see cref="Plan.MayBalance"/>. Several are for as many <see cref="Pace.TermSteps"/>.</summary>
    public virtual Sides[] Sides() => [];

    /// <summary>Goes on with other parameters from the same primal and dual point.</summary>
    public virtual void Retune(Pace next) => throw new InvalidOperationException("This method has no parameters to change.");

    /// <summary>Does iteration n, counted from 0, in place.</summary>
    public abstract void Advance(int n);

    /// <summary>Brings up to date whatever was derived from <see cref="State"/>, after memory has changed it or other work has used the workspace.</summary>
    public virtual void StateChanged()
    {
    }

    /// <summary>Offers its arrays, but for the estimate, to other users of the workspace. No iteration may follow.</summary>
    public virtual void Release()
    {
    }
}

/// <summary>A method fitted to a problem, with its parameters checked and nothing yet allocated.</summary>
/// <param name="Begin">Takes over the start, and makes the state.</param>
/// <param name="Memory">What the driver mixes in before each step.</param>
internal sealed record Plan(Func<Tensor, Iteration> Begin, MemoryRule? Memory)
{
    public string Method { get; init; } = "";

    /// <summary>The entropy whose domain the iterates stay in.</summary>
    public Entropy Entropy { get; init; } = Entropy.Euclidean;

    /// <summary>The iterations after which every term has had its turn.</summary>
    public int Cycle { get; init; } = 1;

    /// <summary>Null if the method has no step and no relaxation.</summary>
    public Pace? Pace { get; init; }

    /// <summary>Whether its default steps are in proportion to the problem's natural one, whatever that is.</summary>
    public bool MayBalance { get; init; }

    /// <summary>Those of a method with no dual variables.</summary>
    public Conditions? Conditions { get; init; }

    /// <summary>Runs before each iteration, and may retune it.</summary>
    public Action<int, Iteration>? Schedule { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A method cannot take a problem, whatever its parameters.</summary>
internal sealed class UnsuitedException(string reason) : Exception(reason);
