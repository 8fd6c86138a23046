using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine;

/// <summary>
/// The errors c* and d* of Nguyen (3.37), which stand for proxes that are solved only roughly. The projective methods converge if they
/// tend to 0. Derive from it to add your own.
/// </summary>
public abstract class ErrorTerms
{
    /// <summary>Made-up errors, spread evenly between plus and minus size / (n + 1)^decay in iteration n.</summary>
    public static ErrorTerms Random(double size, double decay = 1, int seed = 0) =>
        new Made(Require.NotNegative(size, "The size of the errors"), Require.Positive(decay, "The decay of the errors"), seed);

    /// <summary>Adds an error to the argument of a prox, which is a slope of its entropy.</summary>
    /// <param name="argument">Changed in place.</param>
    /// <param name="iteration">Counted from 0.</param>
    /// <param name="term">The index of the term, for d*. Null for c*, which belongs to the terms that act on x itself.</param>
    public abstract void AddTo(Tensor argument, int iteration, int? term);

    private sealed class Made(double size, double decay, int seed) : ErrorTerms
    {
        // The noise has so many images.
        private const int Seeds = 509;

        public override void AddTo(Tensor argument, int iteration, int? term)
        {
            using Loan loan = argument.Borrow(out Tensor error);
            ProblemScale.Noise(error, (int)((7L * (uint)seed + iteration + 101L * (term + 1 ?? 0)) % Seeds));
            double reach = size / Math.Pow(iteration + 1, decay);
            argument.Set(1, argument, 2 * reach, error, -reach, 1);
        }
    }
}
