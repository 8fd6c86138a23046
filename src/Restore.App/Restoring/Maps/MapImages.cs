using Restore.App.Options;
using Restore.Engine.Imaging;
using Restore.Formats;

namespace Restore.App.Restoring.Maps;

/// <summary>The variances, the mask and the flat of an input.</summary>
internal sealed class MapImages : IDisposable
{
    private readonly VarianceMap? variance;
    private readonly MaskMap? mask;
    private readonly AuxiliaryImage? flat;

    public MapImages(RestorationRequest request, InputLayout input, ImageReader pixels, FileNotes notes)
    {
        try
        {
            variance = VarianceMap.Open(request, input, pixels, notes);
            mask = MaskMap.Open(request.Maps.Mask, input, pixels, notes);
            flat = request.Maps.Flat is { } path ? CompanionChoice.OpenFile(path, "flat", input, _ => false, notes).Image : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public double? VarianceUnit => variance is null ? 1 : variance.Unit;

    public int Count => new object?[] { variance, mask, flat }.Count(map => map is not null);

    public InputImages AddTo(InputImages inputs, int time, int channel, Region region) => inputs with
    {
        Variance = variance?.Read(time, channel, region),
        Mask = mask?.Read(time, channel, region),
        Flat = flat?.Read(time, channel, region),
    };

    public void Dispose()
    {
        variance?.Dispose();
        mask?.Dispose();
        flat?.Dispose();
    }
}
