using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>
/// A prior pulls a Poisson or Gamma fit down, by more where the noise is stronger, which would change the ratio
/// of two channels. This gives each neighbourhood its light back, shared out in proportion to the noise's variance,
/// so that in speckle a bright object's loss does not brighten the dark ground around it.
/// </summary>
internal static class FluxRestoration
{
    private const double Reach = 8;

    // A larger misfit is not the prior's doing.
    private const double MostLoss = 0.01, MostGain = 0.15;

    // Neighbourhoods fainter than this share of the noise, whose ratio means little, are left alone.
    private const double FaintShare = 0.1;

    public static void Run(DataFit fit, Tensor estimate)
    {
        int power = fit.Observed.Recipe.Noise.VariancePower;
        if (power > 0)
        {
            Entropy unknown = fit.Observed.Likelihood.Unknown;
            unknown.FromDual(estimate, estimate);
            Restore(fit, estimate, power);
            unknown.ToDual(estimate, estimate);
        }
    }

    private static void Restore(DataFit fit, Tensor image, int variancePower)
    {
        Observation observed = fit.Observed;
        using Loan a = image.Borrow(out Tensor missing), b = image.Borrow(out Tensor present);
        fit.Part.L.Apply(image, present);
        missing.Set(1, observed.Data, -1, present, -1, observed.Shift.On(image));
        if (variancePower == 2)
        {
            present.AssignProduct(present, present);
        }

        FourierPlan plan = image.Workspace.Fourier(image.Shape);
        Tensor mean = new Blur(Psf.Gaussian(image.Shape.Depth > 1 ? Reach / 2 : 0, Reach, Reach)).Transfer(plan);
        foreach (Tensor light in (Tensor[])[missing, present])
        {
            default(Choose).Run(light, 0, observed.Mask, light, 0);
            if (observed.Unevenness is not null)
            {
                light.AssignProduct(light, observed.Weights);
            }

            plan.Convolve(light, mean, conjugate: false, light);
        }

        present.Add(Math.Pow(FaintShare * Math.Sqrt(observed.Recipe.TypicalVariance) / observed.Recipe.Scale, variancePower), 1);
        new Divide(0).Run(missing, missing, present);
        if (variancePower == 2)
        {
            missing.AssignProduct(missing, image);
        }

        default(Clip).Run(missing, missing, -MostLoss, MostGain);
        new Multiply(1).Run(image, image, missing, image);
    }
}
