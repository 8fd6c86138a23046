using Restore.Engine.Functions;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>The term that ties the blurred estimate to the data, in the solver's units.</summary>
internal sealed class DataFit
{
    // Keeps the variance of dark regions, which is itself noisy, from falling toward zero.
    private const float DarkestShare = 0.1f;

    /// <param name="observed">The data.</param>
    /// <param name="formula">A separable function of the prediction and a datum.</param>
    /// <param name="weight">The term's weight.</param>
    /// <param name="pixelWeights">Stands in for the observation's weights.</param>
    public DataFit(Observation observed, Function formula, double weight, Tensor? pixelWeights = null)
    {
        Observed = observed;
        var fit = (Separable)formula;
        fit.Data = observed.Data;
        fit.Weights = pixelWeights ?? observed.Weights;
        fit.Shift = observed.Shift;
        fit.Support = observed.Frame;
        Part = new(0, weight, fit, BlurOf(observed), observed.Grid);

        // The PSF's transform takes a grid for a moment, which is better taken before the method's arrays exist.
        (Part.L as Blur)?.Transfer(observed.Data.Workspace.Fourier(observed.Grid));
    }

    public Observation Observed { get; }

    public Part Part { get; }

    public IReadOnlyList<IReweighting> Reweightings { get; init; } = [];

    /// <summary>Writes the pixels that an estimate predicts.</summary>
    public void Predict(Tensor image, Tensor result)
    {
        Part.L.Apply(image, result);
        result.Add(1, Observed.Shift.On(image));
    }

    /// <summary>Writes factor (expected / typical)^exponent for expected pixels.</summary>
    public void RelativeLevel(Tensor expected, double exponent, Operand factor, Tensor result)
    {
        result.Set(1 / Observed.Likelihood.TypicalDatum, expected);
        new Raise(DarkestShare, (float)exponent).Run(result, result, factor);
    }

    private static LinearOperator BlurOf(Observation observed)
    {
        RestoreOptions options = observed.Recipe.Options;
        if (options.Psf is not { } psf)
        {
            return LinearOperator.Identity;
        }

        Volume Fitted(Volume given) => observed.Recipe.Scheme.PsfToFit(given, sharpest: psf);
        return options.VaryingPsf is { } varying ? new VaryingBlur(varying.Map(Fitted), observed.PlaceInImage) : new Blur(Fitted(psf));
    }
}
