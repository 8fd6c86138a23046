using Restore.Formats;

namespace Restore.App.Psfs;

/// <summary>
/// Catches a voxel size that was typed in micrometres. An electron microscope's is as small, so something must
/// contradict it.
/// </summary>
internal static class VoxelUnits
{
    private const double NanometresPerMicrometre = 1000;

    // A size within this factor of the file's, once it is read as micrometres, was meant so.
    private const double SameSize = 3;

    // No light microscope samples finer than this many nanometres, and no stack has slices so much thinner than its pixels.
    private const double FinestForLight = 4, MostFlatness = 50;

    /// <summary>Refuses what the image, or the size itself, contradicts. Returns a warning if it is only doubtful.</summary>
    public static string? Check(PsfRequest request, ImageDescription? image)
    {
        if (request is not { Voxel: { } voxel, VoxelHasUnit: false })
        {
            return null;
        }

        CheckAgainst(request, image?.Voxel, "the image's own");
        if (voxel.Z > 0 && voxel.Z * MostFlatness < voxel.X)
        {
            throw new InvalidInputException(
                $"--voxel is in nm, so its slices would be {voxel.Z} nm apart and its pixels {voxel.X} nm wide. "
                + $"Give {Spelt(voxel with { Z = voxel.Z * NanometresPerMicrometre })}, or {Spelt(voxel)}nm if that is so.");
        }

        if (voxel.X < FinestForLight && request.Sources.Any(source => PsfSpec.IsSpec(source) && IsOptical(source)))
        {
            throw Refusal(voxel, "which is far finer than a light microscope's");
        }

        bool isConfirmed = image?.Voxel is { X: < FinestForLight };
        return voxel.X < 1 && !isConfirmed
            ? $"--voxel is in nm, so a pixel is taken to be {voxel.X} nm wide. "
                + $"Write {Spelt(voxel)}um for micrometres, or {Spelt(voxel)}nm to confirm."
            : null;
    }

    /// <summary>Refuses a size that is about a thousandth of one that a file states.</summary>
    public static void CheckAgainst(PsfRequest request, VoxelSize? stated, string whose)
    {
        if (request is not { Voxel: { } voxel, VoxelHasUnit: false } || stated is not { } known)
        {
            return;
        }

        bool IsThousandth(double given, double size) =>
            given > 0 && Math.Abs(Math.Log(given * NanometresPerMicrometre / size)) < Math.Log(SameSize);
        if (IsThousandth(voxel.X, known.X))
        {
            throw Refusal(voxel, $"about a thousandth of {whose}, {Calibration.From(known)}");
        }
    }

    /// <summary>Reads Z,Y,X or Y,X, in nm unless um follows.</summary>
    public static PsfRequest Parse(string text, PsfRequest request)
    {
        bool isMicrometres = text.EndsWith("um", StringComparison.OrdinalIgnoreCase) || text.EndsWith("µm", StringComparison.OrdinalIgnoreCase);
        bool hasUnit = isMicrometres || text.EndsWith("nm", StringComparison.OrdinalIgnoreCase);
        double[]? sizes = NumberList.Parse(hasUnit ? text[..^2] : text);
        VoxelSize voxel = sizes switch
        {
            [> 0 and var z, > 0 and var y, > 0 and var x] => new(z, y, x),
            [> 0 and var y, > 0 and var x] => new(0, y, x),
            _ => throw new InvalidInputException($"--voxel {text} is not a voxel size. Give Z,Y,X or Y,X in nm, such as 200,65,65."),
        };
        return request with { Voxel = isMicrometres ? FromMicrometres(voxel) : voxel, VoxelHasUnit = hasUnit };
    }

    private static bool IsOptical(string spec) => OpticalSpec.Parse(spec) is not null;

    private static VoxelSize FromMicrometres(VoxelSize voxel)
    {
        // Rounding takes off what binary fractions add.
        double Converted(double size) => Math.Round(size * NanometresPerMicrometre, 9);
        return new(Converted(voxel.Z), Converted(voxel.Y), Converted(voxel.X));
    }

    private static string Spelt(VoxelSize voxel) => (voxel.Z > 0 ? $"{voxel.Z:G9}," : "") + $"{voxel.Y:G9},{voxel.X:G9}";

    private static InvalidInputException Refusal(VoxelSize voxel, string reason) => new(
        $"--voxel is in nm, and makes a pixel {voxel.X} nm wide, {reason}. "
        + $"If those are micrometres, give {Spelt(FromMicrometres(voxel))}; if not, {Spelt(voxel)}nm.");
}
