namespace Restore.Engine.Imaging.Camera.Striping;

/// <summary>
/// The steps between lines, measured apart on their two halves. Stripes are the same on both, are on nearly every line, and
/// are independent from line to line. A scene's own lines are few, or wider than a pixel, or regular.
/// </summary>
/// <param name="Shared">For each plane, the mean of the two halves' steps.</param>
/// <param name="Unshared">Half their difference, which has as much noise and no stripes.</param>
internal sealed record StripeEvidence(float[][] Shared, float[][] Unshared)
{
    private const int LeastLines = 24;

    // How many times the noise the shared part must be. The ratio's logarithm varies by chance as one over the root of the lines.
    private const double LeastRatio = 1.7, ChanceOfOneLine = 8;

    // Between lines further apart, independent levels differ as much as between neighbours.
    private const int FarthestLag = 8, LagOfBlur = 3;
    private const double LeastAtLag = 0.5, MostAtLagOfBlur = 1.45;

    // The lower quartile of normal values' sizes is 0.28 of the upper.
    private const double LeastQuartileRatio = 0.13;

    public static StripeEvidence Of(Volume[] blocks)
    {
        float[][] shared = new float[blocks.Length][], unshared = new float[blocks.Length][];
        foreach ((int index, Volume block) in blocks.Index())
        {
            int half = block.Shape.Width / 2;
            var meter = new StepMeter(half + 1);
            shared[index] = new float[block.Shape.Height - 1];
            unshared[index] = new float[block.Shape.Height - 1];
            for (int y = 0; y + 1 < block.Shape.Height; y++)
            {
                float left = meter.Between(block.Row(0, y)[..half], block.Row(0, y + 1)[..half]);
                float right = meter.Between(block.Row(0, y)[half..], block.Row(0, y + 1)[half..]);
                shared[index][y] = (left + right) / 2;
                unshared[index][y] = (left - right) / 2;
            }
        }

        return new(shared, unshared);
    }

    /// <summary>The deviation that noise alone gives a line's level.</summary>
    public double Noise => Profile.Deviation(Bends(Unshared, 1));

    /// <summary>The deviation of what the halves share beyond that.</summary>
    public double Deviation => DeviationAt(1);

    public bool StandsOut
    {
        get
        {
            List<float> bends = Bends(Shared, 1);
            double ratio = Math.Max(LeastRatio, Math.Exp(ChanceOfOneLine / Math.Sqrt(bends.Count)));
            return bends.Count >= LeastLines && Profile.Deviation(bends) > ratio * Noise;
        }
    }

    public bool ShowsStripes => StandsOut && IsOnEveryLine() && IsIndependent();

    /// <summary>What all the planes have in common.</summary>
    public StripeEvidence Fixed() => new([Lines.Mean(Shared)], [Lines.Mean(Unshared)]);

    /// <summary>What each has beside that.</summary>
    public StripeEvidence Changing() => new(LessMean(Shared), LessMean(Unshared));

    private static float[][] LessMean(float[][] steps)
    {
        float[] mean = Lines.Mean(steps);
        float[][] rest = new float[steps.Length][];
        for (int plane = 0; plane < steps.Length; plane++)
        {
            rest[plane] = new float[mean.Length];
            for (int i = 0; i < mean.Length; i++)
            {
                rest[plane][i] = steps[plane][i] - mean[i];
            }
        }

        return rest;
    }

    private static List<float> Bends(float[][] steps, int lag)
    {
        List<float> bends = [];
        Array.ForEach(steps, ofPlane => Profile.AddBends(ofPlane, lag, bends));
        return bends;
    }

    private static bool AreAlike(float[] sizes) => Quantiles.At(sizes, 0.25) > LeastQuartileRatio * Quantiles.At(sizes, 0.75);

    private double DeviationAt(int lag)
    {
        double shared = Profile.Deviation(Bends(Shared, lag)), noise = Profile.Deviation(Bends(Unshared, lag));
        return Math.Sqrt(Math.Max(0, shared * shared - noise * noise));
    }

    private bool IsOnEveryLine()
    {
        List<float> steps = [];
        foreach (float[] ofPlane in Shared)
        {
            steps.AddRange(Array.ConvertAll(Array.FindAll(ofPlane, float.IsFinite), Math.Abs));
        }

        return AreAlike([.. steps]) && AreAlike([.. Bends(Shared, 1)]);
    }

    private bool IsIndependent()
    {
        double deviation = Deviation;
        bool RepeatsAt(int lag) => Profile.Deviation(Bends(Shared, lag)) < LeastAtLag * deviation;
        return !Enumerable.Range(2, FarthestLag - 1).Any(RepeatsAt) && DeviationAt(LagOfBlur) < MostAtLagOfBlur * deviation;
    }
}
