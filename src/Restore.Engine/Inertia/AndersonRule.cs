namespace Restore.Engine.Inertia;

/// <summary>
/// The mix of the last images T x_j whose residuals T x_j - x_j cancel best: Glaudin (3.30). The weights are from 0 to 1 if it is
/// convex, and else of either sign.
/// </summary>
internal sealed class AndersonRule(string text, int depth, bool isConvex) : MemoryRule(text)
{
    internal override Mixer Begin(Tensor[] state) => new History(state, depth + 1, isConvex);

    private sealed class History(Tensor[] state, int slots, bool isConvex) : Mixer
    {
        // Residuals are float32, so their products say nothing below this share of the largest.
        private const double Ridge = 1e-6;

        private readonly Tensor[] input = Like(state);
        private readonly Tensor[][] images = [.. Enumerable.Range(0, slots).Select(_ => Like(state))];
        private readonly Tensor[][] residuals = [.. Enumerable.Range(0, slots).Select(_ => Like(state))];
        private readonly double[,] gram = new double[slots, slots];
        private readonly double[,] system = new double[slots, slots];
        private readonly double[] weights = new double[slots];
        private int stored, latest;

        public override void Mix(int n)
        {
            if (n > 0)
            {
                int previous = latest;
                Record();

                // Anderson's method has no theorem. A plain step never raises the residual, so return to it.
                if (!isConvex && stored > 2 && !(gram[latest, latest] <= gram[previous, previous]))
                {
                    Assign(state, images[previous]);
                    stored = 0;
                }
                else if (stored > 1 && (isConvex ? SolveOnSimplex(Math.Min(stored, slots)) : SolveWeights(Math.Min(stored, slots))))
                {
                    Blend(Math.Min(stored, slots));
                }
            }

            Assign(input, state);
        }

        private static Tensor[] Like(Tensor[] parts) => [.. parts.Select(part => part.Like())];

        private static void Assign(Tensor[] target, Tensor[] source)
        {
            for (int i = 0; i < target.Length; i++)
            {
                target[i].Set(source[i]);
            }
        }

        private void Record()
        {
            latest = stored % slots;
            stored++;
            Assign(images[latest], state);
            for (int i = 0; i < state.Length; i++)
            {
                residuals[latest][i].Set(1, state[i], -1, input[i]);
            }

            for (int other = 0; other < Math.Min(stored, slots); other++)
            {
                double product = 0;
                for (int i = 0; i < state.Length; i++)
                {
                    product += residuals[latest][i].Dot(residuals[other][i]);
                }

                gram[other, latest] = product;
                gram[latest, other] = product;
            }
        }

        /// <summary>The weights are G^-1 1, scaled to sum to 1. G is positive definite, so elimination needs no pivoting.</summary>
        private bool SolveWeights(int count)
        {
            Array.Copy(gram, system, gram.Length);
            for (int i = 0; i < count; i++)
            {
                system[i, i] *= 1 + Ridge;
                weights[i] = 1;
            }

            for (int pivot = 0; pivot < count; pivot++)
            {
                for (int row = 0; row < count; row++)
                {
                    double factor = row == pivot ? 0 : system[row, pivot] / system[pivot, pivot];
                    weights[row] -= factor * weights[pivot];
                    for (int column = 0; column < count; column++)
                    {
                        system[row, column] -= factor * system[pivot, column];
                    }
                }
            }

            double sum = 0;
            for (int i = 0; i < count; i++)
            {
                weights[i] /= system[i, i];
                sum += weights[i];
            }

            for (int i = 0; i < count; i++)
            {
                weights[i] /= sum;
            }

            return sum > 0 && double.IsFinite(sum);
        }

        /// <summary>From the last image, moves weight from the steepest residual to the flattest, each time as far as is best.</summary>
        private bool SolveOnSimplex(int count)
        {
            const int MostMoves = 200;
            Array.Clear(weights);
            weights[latest] = 1;
            int[] all = [.. Enumerable.Range(0, count)];
            for (int move = 0; move < MostMoves; move++)
            {
                double[] slopes = Array.ConvertAll(all, i => all.Sum(j => gram[i, j] * weights[j]));
                int from = all.Where(i => weights[i] > 0).MaxBy(i => slopes[i]), to = all.MinBy(i => slopes[i]);
                double gap = slopes[from] - slopes[to];
                if (!(gap > Ridge * Math.Abs(slopes[from])))
                {
                    break;
                }

                double share = Math.Min(weights[from], gap / Math.Max(gram[from, from] - 2 * gram[from, to] + gram[to, to], gap));
                weights[from] -= share;
                weights[to] += share;
            }

            return true;
        }

        private void Blend(int count)
        {
            for (int i = 0; i < state.Length; i++)
            {
                for (int slot = 0; slot < count; slot++)
                {
                    state[i].Set(1, state[i], weights[slot], images[slot][i], -weights[slot], images[latest][i]);
                }
            }
        }
    }
}
