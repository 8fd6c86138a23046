using Restore.Engine.Imaging.Psfs;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>widefield:na=1.4,wavelength=520,index=1.51, and confocal with two more keys. A key that is left out is null.</summary>
internal sealed record OpticalSpec(Modality Model)
{
    public double? Aperture { get; init; }

    public double? Wavelength { get; init; }

    public double? Index { get; init; }

    public double? Excitation { get; init; }

    public double? Pinhole { get; init; }

    public bool IsConfocal => Model == Modality.Confocal;

    /// <summary>The keys that have a value, each as key=value.</summary>
    public IEnumerable<string> Keys => new[]
    {
        Key("na", Aperture), Key("wavelength", Wavelength), Key("index", Index), Key("excitation", Excitation), Key("pinhole", Pinhole),
    }.OfType<string>();

    public bool IsComplete => Aperture is not null && Wavelength is not null && Index is not null;

    /// <summary>Null if it is of another kind, or its arguments are not keys of this kind, each once and with a number.</summary>
    public static OpticalSpec? Parse(string text)
    {
        string[] parts = text.ToLowerInvariant().Split(':', 2);
        OpticalSpec? spec = parts[0] switch { "widefield" => new(Modality.Widefield), "confocal" => new(Modality.Confocal), _ => null };
        foreach (string argument in parts is [_, { Length: > 0 } arguments] ? arguments.Split(',') : [])
        {
            if (argument.Split('=', StringSplitOptions.TrimEntries) is not [var key, var number] || NumberList.Parse(number) is not [var value])
            {
                return null;
            }

            spec = (key, spec) switch
            {
                ("na", { Aperture: null }) => spec with { Aperture = value },
                ("wavelength", { Wavelength: null }) => spec with { Wavelength = value },
                ("index", { Index: null }) => spec with { Index = value },
                ("excitation", { IsConfocal: true, Excitation: null }) => spec with { Excitation = value },
                ("pinhole", { IsConfocal: true, Pinhole: null }) => spec with { Pinhole = value },
                _ => null,
            };
        }

        return spec;
    }

    /// <summary>Names the keys that it needs and lacks.</summary>
    /// <param name="why">Why no file gave them.</param>
    /// <param name="advice">Follows the cure.</param>
    public InvalidInputException Incomplete(string why, string advice = "")
    {
        OpticalSpec example = this with { Aperture = Aperture ?? 1.4, Wavelength = Wavelength ?? 520, Index = Index ?? 1.51 };
        string[] missing = [.. example.Keys.Except(Keys).Select(key => key.Split('=')[0])];
        string names = missing is [var only] ? only : $"{string.Join(", ", missing[..^1])} and {missing[^1]}";
        return new($"The {EnumNames.Of(Model)} PSF needs {names}{why}. Give your microscope's own, as in {example}{advice}.");
    }

    public Volume Build(Shape? size, VoxelSize? known, Shape? image, bool spansStack)
    {
        if (this is not { Aperture: { } aperture, Wavelength: { } wavelength, Index: { } index })
        {
            throw Incomplete("");
        }

        if (known is not { } voxel || (voxel.Z == 0 && (size ?? image)?.Depth > 1))
        {
            throw new InvalidInputException(
                $"A PSF from the optics needs the {(known is null ? "voxel size" : "slice spacing")}, which is not known. Add --voxel Z,Y,X in nm, such as 200,65,65.");
        }

        var optics = new Optics(aperture, wavelength, index);
        size ??= !IsConfocal && spansStack && image is { } stack ? MicroscopePsf.SizeSpanning(optics, voxel, stack) : MicroscopePsf.Size(optics, voxel, IsConfocal, image);
        return IsConfocal ? Psf.Confocal(optics, Excitation ?? wavelength, Pinhole ?? 1, voxel, size) : Psf.Widefield(optics, voxel, size);
    }

    public override string ToString() => $"{EnumNames.Of(Model)}:{string.Join(',', Keys)}";

    private static string? Key(string name, double? value) => value is null ? null : $"{name}={value}";
}
