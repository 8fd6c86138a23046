using Restore.Engine.Imaging;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>What follows from a file of complex numbers, which is read as their intensity.</summary>
internal static class ComplexInput
{
    /// <summary>Adds the finding, and refuses options that describe the pixels as something else.</summary>
    public static void Inspect(string path, ImageDescription image, RestoreOptions given, List<Finding> findings)
    {
        if (image.Complex is not { } complex)
        {
            return;
        }

        if (given.IsCoded)
        {
            throw new InvalidInputException(
                $"{path} holds complex numbers, which are read as their intensity. Leave out {(given.Decibels ? "--decibels" : "--amplitude")}.");
        }

        findings.Add(new("input", complex + (ImpliesOneLook(image, given) ? ", with speckle of one look" : "")));
    }

    public static RestoreOptions Applied(ImageDescription image, RestoreOptions given) =>
        ImpliesOneLook(image, given) ? given with { Looks = 1 } : given;

    private static bool ImpliesOneLook(ImageDescription image, RestoreOptions given) =>
        image.Complex is not null && given is { Looks: null, KnownNoise: null or NoiseModel.Gamma };
}
