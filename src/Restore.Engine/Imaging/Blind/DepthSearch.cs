namespace Restore.Engine.Imaging.Blind;

/// <summary>
/// Finds the depth whose PSF best predicts hidden pixels of a stack. Depths are tried at places whose squares are multiples of a
/// unit, since the PSF changes fastest near the coverslip. The same test then tells how far the PSF's cone reaches.
/// </summary>
internal sealed class DepthSearch
{
    private const int LeastSlices = 5, UsualTrials = 11;
    private const double FirstPlaces = 2, FineStep = 0.5, FarthestPlace = 5, MostDepth = 300;

    // A depth has to predict better than none, and than its mirror image, by more than the score's own scatter.
    private const double LeastGain = 0.002;

    // A shorter cone fits sooner, so it has to gain more.
    private const double LeastGainOfShortCone = 0.006;

    private const int LeastReach = 8, MostReach = 23, MostTriedReach = 63;

    // In Airy radii. Depths are tried with the first.
    private static readonly double[] Reaches = [10, 14.5];

    private readonly PsfSearch search;
    private readonly Optics optics;
    private readonly Func<Optics, Shape?, Volume> model;
    private readonly PsfTrials trials;
    private readonly Dictionary<(double Place, int Reach), double> errors = [];
    private readonly double unit;
    private readonly int[] reaches;

    private DepthSearch(PsfSearch search, Optics optics, Func<Optics, Shape?, Volume> model, double unit)
    {
        this.search = search;
        this.optics = optics;
        this.model = model;
        this.unit = unit;
        double pixels = optics.AiryRadius / search.Options.Voxel?.X ?? double.PositiveInfinity;
        reaches = [.. Reaches.Select(radii => (int)Math.Round(radii / Reaches[0] * Math.Clamp(Reaches[0] * pixels, LeastReach, MostReach)))];
        trials = new(search, slices => PsfAt(0, slices, reaches[0]));
    }

    public static FoundPsf Find(PsfSearch search, Optics optics, Func<Optics, Shape?, Volume> model)
    {
        if (search.Scene.Shape.Depth < LeastSlices || optics.Checked().SampleIndex is null)
        {
            throw new InvalidInputException(
                $"The depth is found from a stack of at least {LeastSlices} slices, with the sample's index. Give it as a number.");
        }

        double unit = UnitOf(optics);
        string matched = "the sample's index is so near the immersion's that the depth does not matter";
        return unit > MostDepth
            ? new(BlurKind.Microscope, model(optics with { Depth = 0 }, null), matched) { Parameter = 0 }
            : new DepthSearch(search, optics, model, unit).Run();
    }

    /// <summary>The depth in micrometres at which the phase, less its defocus, deviates by about a radian over the pupil.</summary>
    private static double UnitOf(Optics optics)
    {
        const int Rays = 32;
        Optics deep = optics with { Depth = 1 };
        double widest = Math.Min(optics.NumericalAperture, optics.SampleIndex!.Value) / optics.RefractiveIndex;
        double[] sines = [.. Enumerable.Range(0, Rays).Select(ray => widest * Math.Sqrt((ray + 0.5) / Rays))];
        double[] phases = [.. sines.Select(sine => deep.PhaseInSample(sine).Real)];
        double[] defocus = [.. sines.Select(sine => Math.Sqrt(1 - sine * sine))];
        (double constant, double slope) = MathNet.Numerics.Fit.Line(defocus, phases);
        return 1 / Math.Sqrt(phases.Zip(defocus, (phase, cosine) => Math.Pow(phase - constant - slope * cosine, 2)).Average());
    }

    private FoundPsf Run()
    {
        double tried = BestTried(), place = Interpolated(tried);
        bool IsNoWorse(double other) => ErrorAt(other) < (1 + LeastGain) * ErrorAt(tried);
        if (IsNoWorse(0) || DepthAt(place) == 0)
        {
            return Found(0, "a depth of 0 um: no greater one predicts hidden pixels clearly better");
        }

        double depth = Math.Abs(DepthAt(place));
        if (IsNoWorse(-tried))
        {
            return Found(0, "a depth of 0 um, for lack of evidence",
                $"The stack suggests a depth of about {depth} um, but not which way its slices run, so none is assumed. "
                + "Give depth=, positive if they run away from the coverslip.");
        }

        return Found(place, $"a depth of {depth} um, with the slices running {(place > 0 ? "away from" : "toward")} the coverslip, from hidden pixels");
    }

    /// <summary>With the whole cone, unless a shorter one predicts clearly better.</summary>
    private FoundPsf Found(double place, string text, params string[] warnings)
    {
        Volume psf = model(optics with { Depth = DepthAt(place) }, null);
        int whole = Math.Min(psf.Shape.Width / 2, MostTriedReach);
        int[] rivals = [.. reaches.Where(reach => reach < whole), whole];
        int best = rivals.Length == 1
            ? whole
            : rivals.Last(reach => ErrorAt(place, reach) < (1 + LeastGainOfShortCone) * rivals.Min(other => ErrorAt(place, other)));
        if (best < whole)
        {
            psf = model(optics with { Depth = DepthAt(place) }, new(psf.Shape.Depth, 2 * best + 1, 2 * best + 1));
            text += $"; its cone ends after {best} pixels";
        }

        return new(BlurKind.Microscope, psf, text) { Parameter = DepthAt(place), Reach = best < whole ? best : null, Warnings = warnings };
    }

    // Adding 0 turns -0 into it.
    private double DepthAt(double place) => Math.Round(Math.Clamp(unit * place * Math.Abs(place), -MostDepth, MostDepth), 1) + 0.0;

    private Volume PsfAt(double place, int slices, int reach) =>
        model(optics with { Depth = DepthAt(place) }, new(slices, 2 * reach + 1, 2 * reach + 1));

    private double BestTried()
    {
        double best = 0;
        void Try(double place) => best = ErrorAt(place) < ErrorAt(best) ? place : best;
        for (double place = -FirstPlaces; place <= FirstPlaces; place++)
        {
            Try(place);
        }

        for (double farthest = FirstPlaces; Math.Abs(best) == farthest && farthest < FarthestPlace; farthest++)
        {
            Try(best + Math.Sign(best));
        }

        double coarse = best;
        Try(coarse - FineStep);
        Try(coarse + FineStep);
        return best;
    }

    private double Interpolated(double place)
    {
        double before = ErrorAt(place - FineStep), after = ErrorAt(place + FineStep);
        double bend = before - 2 * ErrorAt(place) + after;
        return bend > 0 ? place + FineStep * Math.Clamp((before - after) / (2 * bend), -1, 1) : place;
    }

    private double ErrorAt(double place, int? reach = null)
    {
        (double Place, int Reach) trial = (place + 0.0, reach ?? reaches[0]);
        if (!errors.TryGetValue(trial, out double error))
        {
            error = trials.Error(PsfAt(place, trials.Slices, trial.Reach));
            errors[trial] = error;
            search.Report(errors.Count, Math.Max(errors.Count + 1, UsualTrials));
        }

        return error;
    }
}
