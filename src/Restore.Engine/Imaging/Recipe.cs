using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Maps;
using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Schemes;
using Restore.Kernels.Fourier;

namespace Restore.Engine.Imaging;

/// <summary>
/// Every choice for a scene: applying it to any tile or frame needs no further look at the rest.
/// The options have their noise, prior, weight, method, iterations and tolerance filled in.
/// </summary>
internal sealed record Recipe(RestoreOptions Options, Noise Noise, Levels Levels)
{
    // With more negative pixels than this, a sky was subtracted, and clipping its noise would add flux.
    private const double SubtractedSkyShare = 0.05;

    public Prior Prior => Options.Prior!.Value;

    public double Weight => Options.Weight ?? 0;

    public string Method => Options.Solver.Method!;

    public Scheme Scheme => Scheme.For(Options);

    public Likelihood Likelihood => Likelihood.For(this);

    /// <summary>The entropy that a Bregman method measures its steps in; null for the other methods.</summary>
    public Entropy? BregmanEntropy => Method.StartsWith("bregman", StringComparison.Ordinal)
        ? Options.Solver.Entropy ?? (Options.Fidelity == Fidelity.Burg ? Entropy.Burg : Entropy.Shannon)
        : null;

    /// <summary>The pixels that an open boundary adds on each axis; null for the whole reach of the PSF.</summary>
    public Shape? Margin { get; init; }

    /// <summary>The margin as the scheme widens or narrows it.</summary>
    public Shape RoomAroundFrame => Scheme.Margin(Margin ?? Margins.Whole(Options.Psf), Options.Psf);

    public bool HasBackgroundImage { get; init; }

    /// <inheritdoc cref="InputImages.HasNoiseMap"/>
    public bool HasNoiseMap { get; init; }

    public MapScales Maps { get; init; } = MapScales.None;

    public Faults Faults { get; init; } = Faults.None;

    /// <summary>Null unless the scene is a series that fades, whose first frame these choices are for.</summary>
    public Bleaching? Bleaching { get; init; }

    /// <summary>Whether the scene is 2-D and takes seconds, so that a few hundredths of a decibel are given for a third of the time.</summary>
    public bool IsLargePicture { get; init; }

    /// <summary>What three channels share, if they are restored together.</summary>
    public ColourSurvey? Colours { get; init; }

    /// <summary>Whether the start has its edges already, so that the first weights may spare them.</summary>
    public bool StartsSharp { get; init; }

    /// <summary>Whether several methods are being compared, which must then all have the same unknown.</summary>
    public bool IsRaced { get; init; }

    /// <summary>Overrides the grid, so that a tile has the margin of its image and agrees with it at the frame's edge.</summary>
    public Shape? TileGrid { get; init; }

    /// <summary>What the user should know about the choices.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What was detected in the scene. The options hold what follows from it.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>The pixel's width over the slice spacing, if that is known.</summary>
    public double? KnownZScale => Options.Voxel is { Z: > 0, X: > 0 } voxel ? voxel.X / voxel.Z : null;

    public double ZScale => KnownZScale ?? 1;

    /// <summary>What the values are divided by inside. Two entropies are tied to fixed intervals, and allow none.</summary>
    public double Scale => Options.Solver.Entropy?.Upper < double.PositiveInfinity ? 1 : Levels.Scale;

    /// <summary>The least value of the result, in the input's units.</summary>
    public double Floor => Options.Floor * Maps.Flat ?? (HasSubtractedSky ? Levels.Least : 0);

    /// <summary>The brightness at which adaptive weights are 1.</summary>
    public double Typical => Math.Max(Levels.Mean, 1e-3 * Levels.Scale);

    public double TypicalVariance => Noise.Variance(Typical);

    private bool HasSubtractedSky =>
        Levels.NegativeShare >= SubtractedSkyShare && Options is { Offset: 0, Background: 0 } && !HasBackgroundImage;

    /// <summary>Pins a floor that was found in the input's units. The option is in the result's, which a flat changes.</summary>
    public Recipe WithFloor(double? floor) =>
        this with { Options = Options with { Floor = floor is { } found ? NoiseEstimator.Round(found / Maps.Flat) : null } };

    public Recipe With(string method, Prior prior) =>
        this with { Options = Options with { Prior = prior, Solver = Options.Solver with { Method = method } } };

    public Recipe ForFrame(int frame) => Bleaching?.ForFrame(this, frame) ?? this;

    public Recipe WithWarning(string? warning) =>
        warning is null || Warnings.Contains(warning) ? this : this with { Warnings = [.. Warnings, warning] };

    public Recipe WithFinding(string topic, string text) => this with { Findings = [.. Findings, new(topic, text)] };

    /// <summary>The strength has then done its work.</summary>
    public Recipe WithWeight(double? weight) => this with { Options = Options with { Weight = weight, Strength = 1 } };

    public Recipe WithStop(int iterations, double tolerance) =>
        this with { Options = Options with { Solver = Options.Solver with { Iterations = iterations, Tolerance = tolerance } } };

    /// <summary>The periodic grid that holds a frame and everything that the blur carries into it.</summary>
    public Shape GridFor(Shape frame)
    {
        if (Options.Boundary == Boundary.Periodic)
        {
            return frame;
        }

        Shape margin = RoomAroundFrame;
        return TileGrid ?? FastSizes.AtLeast(Shape.From(axis => axis == 0 && frame.Depth == 1 ? 1 : frame[axis] + margin[axis]));
    }
}
