using System.Collections.Immutable;
using Restore.Engine.Imaging.Psfs.Microscopes;
using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>A microscope's model and the keys that were given for it, as in widefield:na=1.4,wavelength=520,index=1.51.</summary>
internal sealed record OpticalSpec(Modality Model)
{
    public const string Aperture = "na", Wavelength = "wavelength", Index = "index", Excitation = "excitation", Pinhole = "pinhole";
    public const string Spacing = "spacing", Thickness = "thickness", SampleIndex = "sample-index", Depth = "depth", Reach = "reach";

    public const double UsualPinhole = 1, UsualSpacing = 5, IndexOfWater = 1.33;

    private static readonly Modality[] Models = [Modality.Widefield, Modality.Confocal, Modality.SpinningDisk, Modality.LightSheet];
    private static readonly (string Key, double Example)[] Needed = [(Aperture, 1.4), (Wavelength, 520), (Index, 1.51)];

    /// <summary>Whether it says depth=auto.</summary>
    public bool SeeksDepth { get; private init; }

    /// <summary>The keys that have a value, each as key=value.</summary>
    public IEnumerable<string> Keys => Names.Where(Values.ContainsKey).Select(key => $"{key}={Values[key]}").Concat(SeeksDepth ? [$"{Depth}=auto"] : []);

    public bool IsComplete => Needed.All(entry => Values.ContainsKey(entry.Key));

    /// <summary>It must be complete.</summary>
    public Optics Optics => new(Values[Aperture], Values[Wavelength], Values[Index])
    {
        SampleIndex = this[SampleIndex] ?? (SeeksDepth || this[Depth] is not null ? IndexOfWater : null),
        Depth = this[Depth] ?? 0,
    };

    /// <summary>A sheet as thin as the objective's focus, in micrometres. A thinner sheet is the milder error.</summary>
    public double UsualThickness => Math.Round(Optics.Checked().FocalDepth / 1000, 2);

    private ImmutableDictionary<string, double> Values { get; init; } = [];

    private string[] Names => Model switch
    {
        Modality.Confocal => [Aperture, Wavelength, Index, Excitation, Pinhole, SampleIndex, Depth, Reach],
        Modality.SpinningDisk => [Aperture, Wavelength, Index, Excitation, Pinhole, Spacing, SampleIndex, Depth, Reach],
        Modality.LightSheet => [Aperture, Wavelength, Index, Thickness, SampleIndex, Depth, Reach],
        _ => [Aperture, Wavelength, Index, SampleIndex, Depth, Reach],
    };

    public double? this[string key] => Values.TryGetValue(key, out double value) ? value : null;

    public static bool IsModel(Modality modality) => Models.Contains(modality);

    /// <summary>Null if it is of another kind, or its arguments are not keys of this kind, each once and with a number.</summary>
    public static OpticalSpec? Parse(string text)
    {
        string[] parts = text.ToLowerInvariant().Split(':', 2);
        OpticalSpec? spec = Models.Where(model => EnumNames.Of(model) == parts[0]).Select(model => new OpticalSpec(model)).FirstOrDefault();
        foreach (string argument in parts is [_, { Length: > 0 } arguments] ? arguments.Split(',') : [])
        {
            spec = argument.Split('=', StringSplitOptions.TrimEntries) switch
            {
                [var key, _] when spec?.Lacks(key) != true => null,
                [Depth, "auto"] => spec! with { SeeksDepth = true },
                [var key, var number] when NumberList.Parse(number) is [var value] => spec!.Filled(key, value),
                _ => null,
            };
        }

        return spec;
    }

    /// <summary>Whether the model has the key, and it has no value yet.</summary>
    public bool Lacks(string key) => Names.Contains(key) && !Values.ContainsKey(key) && !(key == Depth && SeeksDepth);

    /// <summary>With a value for a key that it lacks.</summary>
    public OpticalSpec Filled(string key, double? value) => value is { } given && Lacks(key) ? this with { Values = Values.Add(key, given) } : this;

    public OpticalSpec AtDepth(double depth) => this with { SeeksDepth = false, Values = Values.SetItem(Depth, depth) };

    /// <summary>Names the keys that it needs and lacks.</summary>
    /// <param name="why">Why no file gave them.</param>
    /// <param name="advice">Follows the cure.</param>
    public InvalidInputException Incomplete(string why, string advice = "")
    {
        OpticalSpec example = Needed.Aggregate(this, (spec, entry) => spec.Filled(entry.Key, entry.Example));
        string[] missing = [.. Needed.Select(entry => entry.Key).Where(Lacks)];
        string names = missing is [var only] ? only : $"{string.Join(", ", missing[..^1])} and {missing[^1]}";
        return new($"The {EnumNames.Of(Model)} PSF needs {names}{why}. Give your microscope's own, as in {example}{advice}.");
    }

    public Volume Build(Shape? size, VoxelSize? known, Shape? image, bool spansStack)
    {
        if (!IsComplete)
        {
            throw Incomplete("");
        }

        if (known is not { } voxel || (voxel.Z == 0 && (size ?? image)?.Depth > 1))
        {
            throw new InvalidInputException(
                $"A PSF from the optics needs the {(known is null ? "voxel size" : "slice spacing")}, which is not known. Add --voxel Z,Y,X in nm, such as 200,65,65.");
        }

        double excitation = this[Excitation] ?? Optics.Wavelength, pinhole = this[Pinhole] ?? UsualPinhole;
        double thickness = this[Thickness] ?? UsualThickness;
        size ??= Cut((Model, image) switch
        {
            (Modality.LightSheet, _) => MicroscopeSizes.OfSheet(Optics, 1000 * Math.Abs(thickness), voxel, image),
            (Modality.Widefield or Modality.SpinningDisk, { } stack) when spansStack => MicroscopeSizes.Spanning(Optics, voxel, stack),
            _ => MicroscopeSizes.Core(Optics, voxel, Model == Modality.Confocal, image),
        });
        return Model switch
        {
            Modality.Confocal => Psf.Confocal(Optics, excitation, pinhole, voxel, size),
            Modality.SpinningDisk => Psf.SpinningDisk(Optics, excitation, pinhole, this[Spacing] ?? UsualSpacing, voxel, size),
            Modality.LightSheet => Psf.LightSheet(Optics, thickness, voxel, size),
            _ => Psf.Widefield(Optics, voxel, size),
        };
    }

    public override string ToString() => $"{EnumNames.Of(Model)}:{string.Join(',', Keys)}";

    private Shape Cut(Shape size)
    {
        double side = this[Reach] is { } reach ? 2 * Math.Ceiling(Require.Positive(reach, "The PSF's reach")) + 1 : int.MaxValue;
        return new(size.Depth, (int)Math.Min(size.Height, side), (int)Math.Min(size.Width, side));
    }
}
