using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Engine.Sets;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Methods.FullyProximal;

/// <summary>
/// PPXA+ of Borgnat, Pesquet and Pustelnik, with a step gamma_i for each term. With
/// w = (sum L_i* L_i / gamma_i)^-1 sum L_i* (2 prox t_i - t_i) / gamma_i, which is their 2 c - v,
/// each t_i += lambda (L_i w - prox t_i), and v += lambda (w - v) / 2.
/// </summary>
internal sealed class Ppxa : Iteration
{
    private const double NaturalStepsPerStep = 10;

    // Under inertia, long steps swing without end.
    private const double NaturalStepsPerInertialStep = 2;
    private const double DefaultRelaxation = 1.7;

    // A term's share is inverse to its step, so a long step makes the zero term weak.
    private const double ZeroTermStepFactor = 100;

    private readonly Tensor v, w;
    private readonly FourierPlan plan;
    private readonly Split[] splits;
    private readonly FusedSplit[] fused;
    private readonly BlurSplit[] blurred;
    private readonly GeneralSplit[] general;
    private readonly Tensor? generalSum, inverse;
    private readonly bool byFourier;
    private readonly Spectrum[] spectra = [];
    private readonly Tensor[] transfers;
    private double relaxation;

    private Ppxa(Part[] parts, Pace pace, bool byFourier, bool mixed, Tensor start)
    {
        v = start;
        relaxation = pace.Relaxation;
        this.byFourier = byFourier;
        plan = start.Workspace.Fourier(start.Shape);
        int spectrumCount = 1;

        Spectrum NextSpectrum()
        {
            Spectrum next = plan.SpectrumAt(spectrumCount);
            spectrumCount++;
            return next;
        }

        splits = [.. parts.Select(Split (part) => (byFourier, part.F, part.L) switch
        {
            (true, Indicator { Set: Box box }, { IsIdentity: true }) => new BoxSplit(part, box, start),
            (true, { IsSeparable: true }, { IsIdentity: true }) => new PixelSplit(part, start),
            (true, { IsSeparable: true }, Blur blur) => new BlurSplit(part, blur.Transfer(plan), NextSpectrum(), start),
            (true, GroupNorm, Derivative) when !mixed => new DerivativeSplit(part, start),
            _ => new GeneralSplit(part, start),
        })];
        fused = [.. splits.OfType<FusedSplit>()];
        blurred = [.. splits.OfType<BlurSplit>()];
        general = [.. splits.OfType<GeneralSplit>()];
        transfers = [.. blurred.Select(split => split.Transfer)];
        w = start.Copy();
        generalSum = general.Length > 0 ? start.Like() : null;
        if (byFourier)
        {
            spectra = [plan.Shared, .. blurred.Select(split => split.Spectrum)];
        }

        if (start.Components == 1 && parts.All(part => part.L.IsNearlyCirculant))
        {
            inverse = start.Workspace.Create(plan.MultiplierShape);
        }

        Weigh(pace.TermSteps);
    }

    public override Tensor Estimate => v;

    public override Tensor[] State => [v, .. splits.Select(split => split.T)];

    public override Tensor[] Watched => [v];

    /// <summary>Whether the FFT diagonalises the least-squares step. Otherwise conjugate gradients solve it.</summary>
    public static bool SolvesByFourier(Model model) => model.Unknowns == 1 && model.Parts.All(part => part.L.IsCirculant);

    public static Plan Fit(Model model, SolverOptions options)
    {
        if (model.Parts.FirstOrDefault(part => !part.F.HasProx) is { } lacking)
        {
            throw new UnsuitedException($"{lacking} has no prox");
        }

        // The natural step reads the terms' weights back from the device.
        bool needsStep = options.Step is not null || model.Parts.Any(part => options.StepOf(part) is null);
        double length = model.Scale is not null && options.Memory is { Extrapolates: true } ? NaturalStepsPerInertialStep : NaturalStepsPerStep;
        double step = needsStep ? Require.Positive(options.Step ?? length * model.NaturalStep, "The step") : 0;
        double relaxation = Composition.Relaxation(options.Relaxation, DefaultRelaxation, averaging: 0.5, options.Memory);
        Part[] parts = model.Parts;
        double[] steps = [.. parts.Select(part => options.StepOf(part) ?? step)];
        if (!parts.Any(part => part.L.IsIdentity))
        {
            // A weak zero term keeps the least-squares step invertible.
            parts = [.. parts, new(parts.Length, 1, new Sum([]), LinearOperator.Identity, model.Grid)];
            steps = [.. steps, ZeroTermStepFactor * steps.Max()];
        }

        bool mixed = options.Given.HasFlag(Takes.Memory);
        var pace = new Pace(step, relaxation) { TermSteps = steps };
        return new(start => new Ppxa(parts, pace, SolvesByFourier(model), mixed, start), options.Memory) { Pace = pace, MayBalance = true };
    }

    public override Conditions Conditions() => new(new Sum([]), [], [.. splits.Select(split => (split.Part, (Tensor?)split.Pair().Dual))]);

    public override Sides[] Sides() => Array.ConvertAll(splits, split =>
    {
        var pair = split.Pair();
        return new Sides([new(pair.Primal, 1 / split.Step)], [new(pair.Dual, split.Step)]);
    });

    public override void Retune(Pace next)
    {
        relaxation = next.Relaxation;
        if (!splits.Select(split => split.Step).SequenceEqual(next.TermSteps))
        {
            foreach ((Split split, double step) in splits.Zip(next.TermSteps))
            {
                split.Rescale(step);
            }

            inverse?.Set(0);
            Weigh(next.TermSteps);
        }
    }

    public override void StateChanged() => Array.ForEach(splits, split => split.Refresh());

    public override void Advance(int n)
    {
        generalSum?.Set(0);
        foreach (GeneralSplit split in general)
        {
            split.Reflect(generalSum!);
        }

        if (byFourier)
        {
            SolveByFourier(inverse!);
            AdvanceFused();
        }
        else
        {
            ConjugateGradients.Solve(splits, generalSum!, w, inverse);
            v.Set(1 - relaxation / 2, v, relaxation / 2, w);
        }

        foreach (GeneralSplit split in general)
        {
            split.Advance(w, relaxation);
        }
    }

    private void Weigh(double[] steps)
    {
        for (int i = 0; i < splits.Length; i++)
        {
            // Scaled by the first step, so that the sums stay of order one whatever the units.
            splits[i].Tune(steps[i], steps[0] / steps[i]);
            if (inverse is not null)
            {
                splits[i].Part.L.AddGram(plan, inverse, splits[i].Share);
            }
        }

        if (inverse is not null)
        {
            new Divide(0).Run(inverse, 1, inverse);
        }

        StateChanged();
    }

    private void SolveByFourier(Tensor multiplier)
    {
        plan.BeginSweep(null);
        Operand sum = generalSum ?? default(Operand);
        foreach (FusedSplit split in fused)
        {
            split.Reflect(plan, sum);
            sum = plan.Rows;
        }

        if (fused.Length == 0)
        {
            plan.Rows.Set(sum);
        }

        plan.EndSweep(spectra[0]);
        plan.Couple(spectra, transfers, multiplier);
        plan.BeginSweep(spectra[0]);
        new KeepAndApproach((float)(relaxation / 2)).Run(w, v, plan.Rows);
        plan.EndSweep(null);
    }

    private void AdvanceFused()
    {
        plan.BeginSweep(null);
        foreach (FusedSplit split in fused)
        {
            split.Advance(plan, w, relaxation);
        }

        plan.EndSweep(null);
        foreach (BlurSplit split in blurred)
        {
            split.Advance(relaxation);
        }
    }
}
