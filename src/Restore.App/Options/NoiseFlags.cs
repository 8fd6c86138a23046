using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>The camera and its noise, for run, compare and degrade.</summary>
internal sealed class NoiseFlags : Flags
{
    private readonly Option<string> noise, gain, readNoise, looks, sigma, offset, background, boundary;
    private readonly Option<bool> amplitude, decibels;

    public NoiseFlags(Command command, string whereAbsent) : base(command)
    {
        noise = Text("--noise", "poisson|gamma|gaussian", $"The kind of noise. Default: {whereAbsent}.");
        gain = Text("--gain", "G", "Poisson noise: the value of one photon.");
        readNoise = Text("--read-noise", "R", "Poisson noise: the standard deviation that the camera adds.");
        looks = Text("--looks", "L", "Gamma noise: the number of looks of the speckle.");
        sigma = Text("--sigma", "S", "Gaussian noise: its standard deviation.");
        offset = Text("--offset", "V", "What the camera adds to every pixel. Default: 0.");
        background = Text("--background", "V|FILE", "Light that is not part of the object: a number or an image. Default: 0.");
        amplitude = Switch("--amplitude", "The speckled image is an amplitude, not an intensity.");
        decibels = Switch("--decibels", "The input and the output are 10 log10 of speckled intensity.");
        boundary = Text("--boundary", "open|periodic", "What lies past the frame. Default: open, which assumes nothing.");
    }

    public string? BackgroundFile(CommandContext context) =>
        context.Get(background) is { } text && !NumberList.TryNumber(text, out _) ? text : null;

    public RestoreOptions Read(CommandContext context) => new()
    {
        Noise = Choice<NoiseModel>(context, noise),
        Gain = Number(context, gain),
        ReadNoise = Number(context, readNoise),
        Looks = Number(context, looks),
        Sigma = Number(context, sigma),
        Offset = Number(context, offset) ?? 0,
        Background = BackgroundFile(context) is null ? Number(context, background) ?? 0 : 0,
        Amplitude = context.Get(amplitude),
        Decibels = context.Get(decibels),
        Boundary = Choice<Boundary>(context, boundary) ?? Boundary.Open,
    };
}
