using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Engine.Sets;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>
/// The two sweeps of a multiplicative step on one Poisson fit of a blur: the ratio y / H x, and the update by
/// H* of that. The point stays in the Fourier domain between steps, and callers add their own kernels to both sweeps.
/// </summary>
internal sealed class PoissonSweeps
{
    // Pixels that the data see less than this, relative to the best seen, would amplify the FFT's rounding.
    private const double LeastCoverage = 1e-4;
    private const double RelativeFloor = 1e-9;

    private readonly Separable fit;
    private readonly SweptOperator blur;

    /// <param name="term">A term that <see cref="Takes"/> accepts.</param>
    /// <param name="start">The first point.</param>
    /// <param name="spectrumIndex">Which of the plan's spectra holds the point; 0 is the one that other convolutions overwrite.</param>
    public PoissonSweeps(Part term, Tensor start, int spectrumIndex = 0)
    {
        fit = (Separable)term.F;
        RefuseNegativeEntries(term, start);
        blur = SweptOperator.For(term.L, start, spectrumIndex);
        Floor = (float)(RelativeFloor * start.Max());
        Gain = InverseCoverage(start);
        Load(start);
    }

    /// <summary>The least value of a pixel.</summary>
    public float Floor { get; }

    /// <summary>1 / H* 1, or 0 where no datum sees a pixel.</summary>
    public Tensor Gain { get; }

    /// <summary>In the update's sweep, H* of the ratio. The sweep's kernels replace it by the next point.</summary>
    public Tensor Correction => blur.Rows;

    public static bool Takes(Part term) =>
        term is { F: Separable<PoissonFormula>, L: { IsPositive: true } or { IsUsersOwn: true } };

    /// <summary>The terms of a problem but for x &gt;= 0, which a multiplicative step keeps by itself.</summary>
    public static Part[] WithoutPositivity(Model model) => [.. model.Parts.Where(part => !IsPositivity(part))];

    public void Load(Tensor point)
    {
        blur.Begin();
        blur.Rows.Set(point);
        blur.End();
    }

    public void BeginRatio()
    {
        blur.BeginWithImage(fit.Support);
        new CountRatio(Floor).Run(blur.Rows, 0, fit.Data.On(blur.Rows), fit.Weights.On(blur.Rows), fit.Shift.On(blur.Rows));
    }

    public void BeginUpdate()
    {
        blur.End();
        blur.BeginWithAdjoint();
    }

    public void EndUpdate() => blur.End();

    /// <summary>A user's own operator is tried on sparse images, in which a negative entry is not outweighed.</summary>
    private static void RefuseNegativeEntries(Part term, Tensor like)
    {
        const int Probes = 8;
        const double Sparsity = 0.97, Rounding = 1e-4;
        for (int probe = 0; probe < Probes && term.L.IsUsersOwn; probe++)
        {
            using Loan a = like.Borrow(out Tensor points);
            ProblemScale.Noise(points, probe);
            default(Choose).Run(points, Sparsity, points, 1, 0);
            using Loan b = term.L.Image(points, out Tensor image);
            if (image.Min() < -Rounding * image.Max())
            {
                throw new InvalidInputException($"The operator of {term} has negative entries, which a multiplicative step cannot take. Use primal-dual.");
            }
        }
    }

    private static bool IsPositivity(Part part) =>
        part.L.IsIdentity && part.F is Indicator { Set: Box { Lower: 0, Upper: double.PositiveInfinity } };

    private Tensor InverseCoverage(Tensor like)
    {
        Tensor gain = like.Like();
        blur.BeginInRange(fit.Support);
        blur.Rows.Set(1);
        new CountRatio(Floor).Run(blur.Rows, 0, 1, fit.Weights.On(blur.Rows), 0);
        BeginUpdate();
        gain.Set(blur.Rows);
        blur.Drop();
        new Divide((float)(LeastCoverage * gain.Max())).Run(gain, 1, gain);
        return gain;
    }
}
