using System.CommandLine;
using Restore.App.Psfs;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>What the user asks of every input: the options, and the files that go with them.</summary>
/// <param name="Options">Without the PSF, the voxel size and the saturation level that each input brings.</param>
/// <param name="Psfs">Where the PSFs come from.</param>
/// <param name="Reading">How inputs are read.</param>
/// <param name="BackgroundFile">An image of the background.</param>
/// <param name="StartFile">An image to start from.</param>
internal sealed record RestorationRequest(
    RestoreOptions Options, PsfRequest Psfs, ReadOptions Reading, string? BackgroundFile = null, string? StartFile = null)
{
    /// <summary>A value that marks pixels with no data in a file that does not say so.</summary>
    public double? NoData { get; init; }

    public MapRequest Maps { get; init; } = new(null, null, null, null);

    /// <summary>Null leaves it to each file.</summary>
    public Transfer? Transfer { get; init; }

    /// <summary>The files that are read beside the inputs.</summary>
    public IEnumerable<string> Files => Psfs.Files.Append(BackgroundFile).Append(StartFile).OfType<string>().Concat(Maps.Files);
}

/// <summary>The model of an image, for run and compare.</summary>
internal sealed class RestorationFlags : Flags
{
    private readonly PsfOptions psfs;
    private readonly NoiseFlags noise;
    private readonly MapFlags maps;
    private readonly CameraFlags camera;
    private readonly Option<string> resolution, floor, fidelity, prior, weight, strength, renewals, start;
    private readonly Option<bool> fill;

    public RestorationFlags(Command command, bool takesAllSeries = false) : base(command)
    {
        psfs = new(command);
        noise = new(command, "found from the image, as are its levels");
        maps = new(command);
        camera = new(command);
        resolution = Text("--resolution", "FWHM", "Restore to a round Gaussian of this width in pixels. Default: to a point.");
        floor = Text("--floor", "V", "The least value of the result. Default: 0, lower for signed data, just under an even ground.");
        fill = Switch("--fill", "Give pixels with no data their restored value. Default: they stay no-data.");
        fidelity = Text("--fidelity", "likelihood|reverse-kl|burg", "How the blurred result is compared with the data. Default: likelihood.");
        prior = Text("--prior", "NAME", $"auto, or one of: {string.Join(", ", EnumNames.All(typeof(Prior)))}.");
        weight = Text("--weight", "W", "The number in fidelity + weight * prior. Default: auto, from the noise, the PSF and trials.");
        strength = Text("--strength", "S", "Multiplies the automatic weight: 2 is smoother, 0.5 sharper. Default: 1.");
        renewals = Text("--renewals", "N", "How often an adaptive prior's weights are renewed from the estimate. Default: auto.");
        start = Text("--start", "observed|flat|FILE", "The first iterate. Default: the method's own choice.");
        Inputs = new(command, takesAllSeries);
    }

    public InputOptions Inputs { get; }

    public RestorationRequest Read(CommandContext context, SolverOptions solver)
    {
        bool startsFromFile = context.Get(start) is not (null or "auto" or "observed" or "flat");
        RestoreOptions options = camera.AddedTo(noise.Read(context), context) with
        {
            Resolution = Number(context, resolution),
            Floor = Number(context, floor),
            FillGaps = context.Get(fill),
            Fidelity = Choice<Fidelity>(context, fidelity) ?? Fidelity.Likelihood,
            Prior = Choice<Prior>(context, prior),
            Weight = context.Get(weight) == "auto" ? null : Number(context, weight),
            Strength = Number(context, strength) ?? 1,
            Renewals = context.Get(renewals) == "auto" ? null : Count(context, renewals),
            Start = startsFromFile ? null : Choice<StartingPoint>(context, start),
            Solver = solver,
        };
        OptionChecks.Checked(options, new(1, 1));
        return new(options, psfs.Read(context), Inputs.Read(context), noise.BackgroundFile(context), startsFromFile ? context.Get(start) : null)
        {
            Maps = maps.Read(context),
            NoData = camera.NoData(context),
        };
    }
}
