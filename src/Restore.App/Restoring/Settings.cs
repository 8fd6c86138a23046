using Restore.App.Options;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Restoring;

/// <summary>Writes a recipe as options.</summary>
internal static class Settings
{
    /// <summary>The choices that, added to the options that describe the input, repeat the run without the search.</summary>
    public static string Chosen(Recipe recipe)
    {
        RestoreOptions o = recipe.Options;
        return Join([
            ("saturation", o.PileUp),
            .. CameraFlags.Spelt(o),
            ("noise", EnumNames.Of(recipe.Noise.Model)),
            ("gain", o.Gain),
            ("read-noise", o.ReadNoise > 0 || recipe.Levels.NegativeShare > 0 ? o.ReadNoise : null),
            ("looks", o.Looks),
            ("sigma", o.Sigma),
            ("floor", o.Floor),
            ("colours", o.Colours is { } colours ? EnumNames.Of(colours) : null),
            ("method", recipe.Method),
            ("prior", EnumNames.Of(recipe.Prior)),
            ("weight", o.Weight),
            ("renewals", o.Renewals),
            ("iterations", o.Solver.Iterations),
            ("tolerance", o.Solver.Tolerance)]);
    }

    /// <summary>The options that the user gave about the input and the method, with files by their names alone.</summary>
    public static string Given(RestorationRequest request)
    {
        RestoreOptions o = request.Options;
        double? backgroundLevel = o.Background == 0 ? null : o.Background;
        string? startName = o.Start is { } start ? EnumNames.Of(start) : null;
        string? voxel = request.Psfs.Voxel switch
        {
            null => null,
            { Z: > 0 } v => $"{v.Z},{v.Y},{v.X}",
            { } v => $"{v.Y},{v.X}",
        };
        return Join([
            ("series", request.Reading.Series),
            ("sequence", request.Reading.Sequence is null ? null : ""),
            .. request.Psfs.Sources.Select(source => ("psf", (object?)Path.GetFileName(source))),
            ("psf-centre", request.Psfs.Centre == PsfCentre.Middle ? null : EnumNames.Of(request.Psfs.Centre)),
            ("psf-oversampling", request.Psfs.Oversampling),
            ("psf-grid", request.Psfs.Grid is { } grid ? $"{grid.Height}x{grid.Width}" : null),
            ("voxel", voxel),
            ("offset", o.Offset == 0 ? null : o.Offset),
            ("background", Path.GetFileName(request.BackgroundFile) ?? (object?)backgroundLevel),
            ("variance", Path.GetFileName(request.Maps.Variance)),
            ("mask", Path.GetFileName(request.Maps.Mask)),
            ("flat", Path.GetFileName(request.Maps.Flat)),
            ("bayer", request.Maps.Bayer),
            ("amplitude", o.Amplitude ? "" : null),
            ("decibels", o.Decibels ? "" : null),
            ("saturation", o.Saturation is double.PositiveInfinity ? CameraFlags.None : o.Saturation),
            ("no-data", (object?)request.NoData ?? (o.HasPadding == false ? CameraFlags.None : null)),
            ("transfer", request.Transfer is { } transfer ? EnumNames.Of(transfer) : null),
            ("resolution", o.Resolution),
            ("fill", o.FillGaps ? "" : null),
            ("fidelity", o.Fidelity == Fidelity.Likelihood ? null : EnumNames.Of(o.Fidelity)),
            ("boundary", o.Boundary == Boundary.Open ? null : EnumNames.Of(o.Boundary)),
            ("start", Path.GetFileName(request.StartFile) ?? startName),
            ("step", o.Solver.Step),
            ("relaxation", o.Solver.Relaxation),
            ("memory", o.Solver.Memory),
            ("activation", o.Solver.Activation is { } activation ? EnumNames.Of(activation) : null),
            ("entropy", o.Solver.Entropy?.Name)]);
    }

    /// <summary>All that the user gave which bears on the pixels. An option that is absent must add nothing, or every <see cref="JobStamp"/> would change.</summary>
    public static string Asked(RestorationRequest request, WriteOptions writing)
    {
        RestoreOptions o = request.Options;
        string choices = Join([
            ("noise", o.Noise is { } noise ? EnumNames.Of(noise) : null),
            ("gain", o.Gain),
            ("read-noise", o.ReadNoise),
            ("looks", o.Looks),
            ("sigma", o.Sigma),
            ("floor", o.Floor),
            ("colours", o.Colours is { } colours ? EnumNames.Of(colours) : null),
            ("method", o.Solver.Method),
            ("prior", o.Prior is { } prior ? EnumNames.Of(prior) : null),
            ("weight", o.Weight),
            ("strength", o.Strength == 1 ? null : o.Strength),
            ("renewals", o.Renewals),
            ("iterations", o.Solver.Iterations),
            ("tolerance", o.Solver.Tolerance),
            .. CameraFlags.Spelt(o),
            ("axes", request.Reading.Axes),
            ("hdu", request.Reading.Hdu),
            ("planes", writing.Planes ? "" : null),
            ("type", writing.Type?.Name())]);
        return $"{Given(request)} {choices}".Trim();
    }

    /// <summary>Adds what <see cref="Chosen"/> wrote to the options. Null if the text is anything else.</summary>
    public static RestoreOptions? WithChosen(RestoreOptions options, string chosen)
    {
        RestoreOptions? o = options with { Strength = 1, FindsPileUp = false };
        foreach (string[] pair in chosen.Split(' ').Chunk(2))
        {
            if (o is null || pair.Length < 2)
            {
                return null;
            }

            double Number() => Flags.Number(pair[1], pair[0]);
            o = pair[0] switch
            {
                "--saturation" => o with { Saturation = Number(), PileUp = Number() },
                "--no-data" when pair[1] == CameraFlags.Border => o with { HasPadding = true },
                "--hot-pixels" => o with { HotPixels = EnumNames.Parse<HotPixelRemoval>(pair[1], pair[0]) },
                "--stripes" => o with { Stripes = EnumNames.Parse<StripeRemoval>(pair[1], pair[0]) },
                "--bleaching" => CameraFlags.WithBleaching(o, pair[1]),
                "--noise" => o with { Noise = EnumNames.Parse<NoiseModel>(pair[1], pair[0]) },
                "--gain" => o with { Gain = Number() },
                "--read-noise" => o with { ReadNoise = Number() },
                "--looks" => o with { Looks = Number() },
                "--sigma" => o with { Sigma = Number() },
                "--floor" => o with { Floor = Number() },
                "--colours" => o with { Colours = EnumNames.Parse<Colours>(pair[1], pair[0]) },
                "--method" => o with { Solver = o.Solver with { Method = pair[1] } },
                "--prior" => o with { Prior = EnumNames.Parse<Prior>(pair[1], pair[0]) },
                "--weight" => o with { Weight = Number() },
                "--renewals" => o with { Renewals = (int)Number() },
                "--iterations" => o with { Solver = o.Solver with { Iterations = (int)Number() } },
                "--tolerance" => o with { Solver = o.Solver with { Tolerance = Number() } },
                _ => null,
            };
        }

        return o;
    }

    private static string Join(params (string Name, object? Value)[] options) =>
        string.Join(' ', options.Where(option => option.Value is not null).Select(option => $"--{option.Name} {option.Value}".TrimEnd()));
}
