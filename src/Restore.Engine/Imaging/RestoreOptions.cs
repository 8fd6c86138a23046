using Restore.Engine.Imaging.Speckle;

namespace Restore.Engine;

/// <summary>The kind of noise.</summary>
public enum NoiseModel
{
    /// <summary>Photon counts times a gain, perhaps with Gaussian read noise.</summary>
    Poisson,

    /// <summary>Speckle, which multiplies the image.</summary>
    Gamma,

    /// <summary>Added noise of one strength everywhere.</summary>
    Gaussian,
}

/// <summary>How the blurred estimate is compared with the data.</summary>
public enum Fidelity
{
    /// <summary>The negative log-likelihood of the noise, in nats.</summary>
    Likelihood,

    /// <summary>The Boltzmann-Shannon distance from the blurred estimate to the data: Nguyen (6.180).</summary>
    ReverseKl,

    /// <summary>The Burg distance from the blurred estimate to the data: Nguyen (6.159).</summary>
    Burg,
}

/// <summary>What is assumed about the image.</summary>
public enum Prior
{
    /// <summary>Nothing: only early stopping limits the noise.</summary>
    None,

    /// <summary>Half total variation plus half the Frobenius norm of the Hessian.</summary>
    TvHessian,

    /// <summary>Total variation.</summary>
    Tv,

    /// <summary>Total variation, made quadratic below half the noise's standard deviation.</summary>
    HuberTv,

    /// <summary>The Frobenius norm of the Hessian.</summary>
    Hessian,

    /// <summary>The l1 norm of orthonormal wavelet details.</summary>
    Wavelet,

    /// <summary>The sum of the pixels.</summary>
    L1,

    /// <summary>The sum of squares.</summary>
    L2,

    /// <summary>The Boltzmann-Shannon distance to the mean level.</summary>
    Entropy,

    /// <summary>Total variation and the Hessian, weighted by the local noise and relaxed where edges appear. It keeps the flux.</summary>
    Adaptive,

    /// <summary><see cref="Adaptive"/>, followed by Wiener filtering of groups of similar patches. For 2-D images.</summary>
    Collaborative,

    /// <summary>A smooth penalty on the gradient and the Laplacian of the root of the photon count. For the multiplicative method.</summary>
    Smooth,

    /// <summary>
    /// <see cref="Adaptive"/> for unblurred speckle of any grain. The targets and thin lines that it took are put back,
    /// and a 2-D image is then filtered as by <see cref="Collaborative"/>.
    /// </summary>
    Speckle,

    /// <summary>Points where stars are found, on a layer under the <see cref="Smooth"/> prior. For 2-D images with a PSF.</summary>
    Stars,
}

/// <summary>How red, green and blue are restored.</summary>
public enum Colours
{
    /// <summary>Their mean guides each. For a photograph, whose channels show the same things.</summary>
    Together,

    /// <summary>No channel's pixels bear on another's, as the dyes of a specimen need.</summary>
    Apart,
}

/// <summary>The first iterate.</summary>
public enum StartingPoint
{
    /// <summary>The observed image.</summary>
    Observed,

    /// <summary>Its mean, everywhere.</summary>
    Flat,
}

/// <summary>
/// How to restore an image under the model pixel = offset + noise(flat * blur(x) + background). Whatever is
/// null is chosen from the data. Levels are in the input's units.
/// </summary>
public sealed record RestoreOptions
{
    /// <summary>The blur, with its centre at index n / 2. It is scaled to sum to 1. Null for no blur.</summary>
    public Volume? Psf { get; init; }

    /// <summary>A blur that changes across the field. It takes the place of <see cref="Psf"/>, which is set to its sharpest.</summary>
    public VaryingPsf? VaryingPsf { get; init; }

    /// <summary>The kind of noise.</summary>
    public NoiseModel? Noise { get; init; }

    /// <summary>The value of one photon.</summary>
    public double? Gain { get; init; }

    /// <summary>The standard deviation of the Gaussian noise that a camera adds to its counts.</summary>
    public double? ReadNoise { get; init; }

    /// <summary>The number of looks of speckle: the squared mean over the variance.</summary>
    public double? Looks { get; init; }

    /// <summary>The standard deviation of Gaussian noise.</summary>
    public double? Sigma { get; init; }

    /// <summary>What the camera adds to every pixel.</summary>
    public double Offset { get; init; }

    /// <summary>Light that is not part of the object, the same everywhere.</summary>
    public double Background { get; init; }

    /// <summary>Such light as an image of the input's shape, added to <see cref="Background"/>.</summary>
    public Volume? BackgroundImage { get; init; }

    /// <summary>
    /// Each pixel's variance, in the input's units squared, as an image of the input's shape. The noise is then Gaussian, and
    /// <see cref="Sigma"/> is that of a pixel with the median variance. Where it is not a positive number there is no data.
    /// </summary>
    public Volume? VarianceImage { get; init; }

    /// <summary>An image of the input's shape. Where it is not 0 the pixel is left out of the fit, and gets its restored value.</summary>
    public Volume? MaskImage { get; init; }

    /// <summary>A flat field or an exposure map, as an image of the input's shape. Where it is not a positive number there is no data.</summary>
    public Volume? FlatImage { get; init; }

    /// <summary>Whether the input is the amplitude of speckle. The result is then the root of the restored intensity.</summary>
    public bool Amplitude { get; init; }

    /// <summary>Whether the input, the result, a start and the saturation are 10 log10 of speckled intensity. An infinity is no data.</summary>
    public bool Decibels { get; init; }

    /// <summary>
    /// The value at which pixels only say "at least this bright". Where they pile up at a lower one, that is taken. Infinity for none.
    /// </summary>
    public double? Saturation { get; init; }

    /// <summary>Whether a border or wedges of one constant value have no data. They are left out of the fit, and stay as they are.</summary>
    public bool? HasPadding { get; init; }

    /// <summary>Which single bright pixels are left out of the fit.</summary>
    public HotPixelRemoval? HotPixels { get; init; }

    /// <summary>Which lines of the sensor have offsets to subtract.</summary>
    public StripeRemoval? Stripes { get; init; }

    /// <summary>The least value of the result. By default 0, lower for signed data, and just under an even ground with a few bright objects.</summary>
    public double? Floor { get; init; }

    /// <summary>Restore to a round Gaussian of this full width at half maximum, in pixels, and not to a point.</summary>
    public double? Resolution { get; init; }

    /// <summary>Whether pixels with no data get their restored value. By default they stay NaN.</summary>
    public bool FillGaps { get; init; }

    /// <summary>The spacing of a stack, which scales the prior along z.</summary>
    public VoxelSize? Voxel { get; init; }

    /// <summary>How the estimate is compared with the data.</summary>
    public Fidelity Fidelity { get; init; }

    /// <summary>What is assumed about the image.</summary>
    public Prior? Prior { get; init; }

    /// <summary>The number in fidelity + weight * prior.</summary>
    public double? Weight { get; init; }

    /// <summary>Multiplies the automatic weight: above 1 for a smoother picture, below 1 for a sharper one.</summary>
    public double Strength { get; init; } = 1;

    /// <summary>
    /// How often an adaptive prior's weights are renewed from the estimate. The rounds between renewals are the iterations over this
    /// plus 2, and at most 10; PPXA fits its steps to them. By default 3 if the weight and the stop are chosen too, and else 2 rounds of 10.
    /// </summary>
    public int? Renewals { get; init; }

    /// <summary>For <see cref="Restorer.RestoreColours"/>. By default together if their detail is alike and no method, prior or weight is given.</summary>
    public Colours? Colours { get; init; }

    /// <summary>Whether the pixels are light that was decoded from a photograph, and will be encoded again.</summary>
    internal bool IsDecoded { get; init; }

    /// <summary>Whether the image is one site of a colour mosaic, in which a sharp point would change colour with its place.</summary>
    internal bool IsSiteOfMosaic { get; init; }

    /// <summary>What lies past the frame.</summary>
    public Boundary Boundary { get; init; }

    /// <summary>The first iterate, unless <see cref="StartImage"/> gives it.</summary>
    public StartingPoint? Start { get; init; }

    /// <summary>The first iterate, as an image of the input's shape.</summary>
    public Volume? StartImage { get; init; }

    /// <summary>The method and its parameters.</summary>
    public SolverOptions Solver { get; init; } = new();

    /// <summary>What the variances are to be multiplied by. Null if that is not known, and is measured.</summary>
    internal double? VarianceUnit { get; init; } = 1;

    /// <summary>False where the saturation level is the user's, or was settled by the run that this one goes on with.</summary>
    internal bool FindsPileUp { get; init; } = true;

    /// <summary>The saturation level, if it was found in the pixels.</summary>
    internal double? PileUp { get; init; }

    /// <summary>Whether the settings may follow the fading of a series.</summary>
    internal bool SeeksBleaching { get; init; } = true;

    /// <summary>The weight of such a series' last frame. <see cref="Weight"/> is then the first's.</summary>
    internal double? LastWeight { get; init; }

    /// <summary>False for an unfinished run of a release that looked for no faults, and had a plainer test for hot pixels.</summary>
    internal bool SurveysCamera { get; init; } = true;

    /// <summary>The noise model that is given, or that a given level implies.</summary>
    internal NoiseModel? KnownNoise => Noise ?? this switch
    {
        { Looks: not null } or { Amplitude: true } or { Decibels: true } => NoiseModel.Gamma,
        { Sigma: not null } => NoiseModel.Gaussian,
        { Gain: not null } or { ReadNoise: not null } => NoiseModel.Poisson,
        { Prior: Engine.Prior.Speckle } => NoiseModel.Gamma,
        _ => null,
    };

    /// <summary>Whether pixels are a function of the intensity, and not the intensity itself.</summary>
    internal bool IsCoded => Amplitude || Decibels;

    /// <summary>The value that the model sees for a pixel of the input.</summary>
    internal float Signal(float pixel)
    {
        float value = pixel - (float)Offset;
        if (Decibels)
        {
            return DecibelScale.ToIntensity(value);
        }

        return Amplitude ? value * Math.Abs(value) : value;
    }

    /// <summary>The inverse of <see cref="Signal"/>.</summary>
    internal float Pixel(float signal) => (float)Stored(signal) + (float)Offset;

    /// <summary>The same with no offset, as a result holds it.</summary>
    internal double Stored(double signal)
    {
        if (Decibels)
        {
            return DecibelScale.FromIntensity(signal);
        }

        return Amplitude ? Math.CopySign(Math.Sqrt(Math.Abs(signal)), signal) : signal;
    }
}
