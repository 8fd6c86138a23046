using Restore.Engine.Imaging.Camera.Borders;
using Restore.Engine.Imaging.Camera.Clipping;
using Restore.Engine.Imaging.Camera.Spikes;
using Restore.Engine.Imaging.Camera.Striping;
using Restore.Engine.Imaging.Maps;
using Restore.Engine.Imaging.Schemes;

namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// Finds a scene's faults, before its noise is estimated. Each look sees the scene without the faults found before
/// it.
/// </summary>
internal sealed class CameraSurvey
{
    private const int PixelsOfSmallCrop = 128 * 128;

    private readonly Scene scene;
    private readonly Func<Scene, InputImages[]> sampleOf;
    private readonly CancellationToken cancellation;
    private readonly List<Finding> findings = [];
    private readonly List<string> warnings = [];

    // The methods and priors that have a fixed formula get only what is asked for. Speckle comes from no such sensor.
    private readonly bool suspectsSensor;

    private Faults faults;
    private InputImages[]? sample;

    /// <param name="scene">The input.</param>
    /// <param name="options">With their method and prior.</param>
    /// <param name="sampleOf">Takes the crops on which choices are made.</param>
    /// <param name="cancellation">Ends the reading.</param>
    public CameraSurvey(Scene scene, RestoreOptions options, Func<Scene, InputImages[]> sampleOf, CancellationToken cancellation)
    {
        this.scene = scene;
        this.sampleOf = sampleOf;
        this.cancellation = cancellation;
        Options = options;
        faults = new() { AreOfSeries = scene.Times > 1 };
        suspectsSensor = Scheme.For(options).ModelsTheCamera && options.KnownNoise != NoiseModel.Gamma;
        if (options.SurveysCamera)
        {
            FindPileUp();
            FindPadding();
            FindStripes();
            FindWarmPixels();
            FindHotPixels();
        }
    }

    /// <summary>With what was found pinned in them.</summary>
    public RestoreOptions Options { get; private set; }

    /// <summary>Without offsets and padding, and with each hot pixel at the level of its neighbours.</summary>
    public InputImages[] Sample => sample ??= Cleaned(sampleOf(faults.WithoutOffsets(scene)));

    /// <summary>Whether anything was concluded that would not hold for speckle.</summary>
    public bool BlamesSensor { get; private set; }

    private bool SeeksHotPixels => Options.HotPixels is { } asked ? asked != HotPixelRemoval.None : suspectsSensor;

    /// <summary>As <see cref="Sample"/>, but with the offsets still in it.</summary>
    public InputImages[] SampleWithOffsets() => faults.HasOffsets ? Cleaned(sampleOf(scene)) : Sample;

    public Recipe NotedIn(Recipe recipe) => recipe with
    {
        Faults = faults,
        Findings = [.. findings, .. recipe.Findings],
        Warnings = [.. warnings, .. recipe.Warnings],
    };

    /// <summary>
    /// For a series that fades, the recipe and the sample of its first frame. Mixed with dim frames, that would look
    /// sparse.
    /// </summary>
    public (Recipe Recipe, InputImages[] Sample) FollowingBleaching(Recipe recipe, InputImages[] ofSeries)
    {
        Scene corrected = faults.WithoutOffsets(scene);
        InputImages[] Fitted(InputImages[] crops) => Array.ConvertAll(Cleaned(crops), crop => LeftOut.Unfitted(crop, recipe.Maps));
        Levels LevelsOf(InputImages[] crops) => Levels.Measure(MappedSample.Corrected(recipe, crops), recipe.Options);
        Levels LevelsAt(int time) => LevelsOf(Fitted(corrected.AtTime(time).Sample(PixelsOfSmallCrop, new(1, 1))));
        InputImages[] SampleAt(int time) => Fitted(sampleOf(corrected.AtTime(time)));
        bool isOpen = Options is { SurveysCamera: true, SeeksBleaching: true, Weight: null } && suspectsSensor;
        if ((!isOpen && Options.LastWeight is null) || Bleaching.Find(scene, recipe, LevelsAt, SampleAt) is not { } bleaching)
        {
            return (recipe, ofSeries);
        }

        InputImages[] first = SampleAt(0);
        Recipe following = Bleaching.WithLevels(recipe, LevelsOf(first)) with { Bleaching = bleaching };
        string text = $"the last frame has {100 * bleaching.ShareLeft:0.#}% of the first's contrast, and the weight follows";
        return (following.WithFinding("bleaching", text), first);
    }

    private Scene Measured(Scene source) => MappedScenes.Flattened(faults.OnlyMeasured(source), Sample, Options);

    private InputImages[] Cleaned(InputImages[] crops) => Array.ConvertAll(crops, crop => Mended(faults.WithoutPadding(crop)).Crop);

    /// <summary>
    /// The crop with each hot pixel at the level of its neighbours, since gaps would hide most of it from the noise's
    /// estimate.
    /// </summary>
    private (InputImages Crop, int HotPixels) Mended(InputImages crop)
    {
        if (faults.HotPixels?.Find(LeftOut.Unfitted(crop, null)) is not ({ Count: > 0 } indices, Volume mended))
        {
            return (crop, 0);
        }

        float[] pixels = [.. crop.Pixels.Pixels];
        indices.ForEach(index => pixels[index] = mended.Pixels[index]);
        return (crop with { Pixels = new(crop.Shape, pixels) }, indices.Count);
    }

    private void FindPileUp()
    {
        bool isOpen = Options is { FindsPileUp: true, PileUp: null, Saturation: not double.PositiveInfinity };
        double? level = isOpen ? PileUp.Find(MappedScenes.Fitted(scene), Options.Saturation, () => Sample, cancellation) : null;
        if (level > Options.Offset + Options.Background)
        {
            Options = Options with { Saturation = level, PileUp = level };
        }

        if (Options.PileUp is not null)
        {
            findings.Add(new("clipped", $"pixels pile up at {Options.PileUp:G7}, and only say \"at least this bright\""));
        }

        faults = faults with { Ceiling = (float)(Options.Saturation ?? double.PositiveInfinity) };
    }

    private void FindPadding()
    {
        if (PaddingSearch.Find(MappedScenes.Fitted(scene), Options) is not { } padding)
        {
            return;
        }

        Change(faults with { Padding = padding });
        Options = Options with { HasPadding = true };
        findings.Add(new("border", $"padding of the constant value {padding.Value}, left out of the fit"));
        warnings.Add($"A border of the constant value {padding.Value} was taken for no data. If it is data, add --no-data none.");
    }

    private void FindStripes()
    {
        Scene measured = Measured(scene);
        Stripes? Along(StripeRemoval lines)
        {
            bool areAsked = Options.Stripes == lines || Options.Stripes == StripeRemoval.Both;
            bool areSought = areAsked || (Options.Stripes is null && suspectsSensor);
            if (!areSought || Stripes.Find(measured, lines == StripeRemoval.Rows, areAsked) is not { } stripes)
            {
                return null;
            }

            string kind = stripes.IsFixed ? ", the same in every exposure," : "";
            string text = $"offsets of the {EnumNames.Of(lines)}{kind} with a deviation of {stripes.Deviation:G3}, subtracted";
            findings.Add(new("stripes", text));
            return stripes;
        }

        Stripes? rows = Along(StripeRemoval.Rows), columns = Along(StripeRemoval.Columns);
        if (rows is not null || columns is not null)
        {
            Change(faults with { Rows = rows, Columns = columns });
            StripeRemoval one = rows is null ? StripeRemoval.Columns : StripeRemoval.Rows;
            Options = Options with { Stripes = rows is not null && columns is not null ? StripeRemoval.Both : one };
            BlamesSensor = true;
        }
    }

    private void FindWarmPixels()
    {
        if (SeeksHotPixels && WarmPixels.Find(Measured(faults.WithoutOffsets(scene)), Options.Psf, cancellation) is { } warm)
        {
            Change(faults with { WarmPixels = warm });
            findings.Add(new("warm", $"{warm.Count} hot pixels are the same in every exposure, and their excess was subtracted"));
            BlamesSensor = true;
        }
    }

    private void FindHotPixels()
    {
        if (!SeeksHotPixels)
        {
            return;
        }

        InputImages[] fitted = Array.ConvertAll(Sample, crop => LeftOut.Unfitted(crop, null));
        var verdict = HotPixelVerdict.On(fitted, Options.Psf, Options.HotPixels, isColour: scene.Colours > 1);
        faults = faults with { HotPixels = verdict.Rule };
        BlamesSensor |= verdict.Rule is not null || verdict.LeavesSome;
        long found = 0;
        for (int i = 0; i < Sample.Length; i++)
        {
            (Sample[i], int count) = Mended(Sample[i]);
            found += count;
        }

        if (found > 0)
        {
            Options = Options with { HotPixels = verdict.Removal };
            double oneIn = Sample.Sum(crop => crop.Shape.Count) / (double)found;
            findings.Add(new("hot", $"about 1 pixel in {double.Parse(oneIn.ToString("G2", null), null)}, left out of the fit"));
        }

        if (verdict.LeavesSome)
        {
            string cure = verdict.Removal == HotPixelRemoval.Likely
                ? "Subtract a dark frame"
                : "If nothing real is that small, add --hot-pixels likely";
            warnings.Add($"Some single bright pixels may be hot pixels. They cannot be told from real spots, and were kept. {cure}.");
        }
    }

    private void Change(Faults changed)
    {
        faults = changed;
        sample = null;
    }
}
