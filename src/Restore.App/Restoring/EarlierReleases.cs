using Restore.App.Options;

namespace Restore.App.Restoring;

/// <summary>An unfinished run finishes as it began: what later releases came to detect or assume is turned off for it.</summary>
internal static class EarlierReleases
{
    /// <summary>The request as the release that wrote this version of a tile store understood it.</summary>
    public static RestorationRequest AsBegun(RestorationRequest request, int storeVersion) => storeVersion switch
    {
        1 => AsInVersion1(AsInVersion2(request)),
        2 => AsInVersion2(request),
        _ => request,
    };

    private static RestorationRequest AsInVersion2(RestorationRequest request)
    {
        request = request with
        {
            Maps = MapRequest.Nothing,
            Reading = request.Reading with { SeesColourPlanes = false },
            Psfs = request.Psfs with { ReadsSkyScale = false, ReadsOptics = false },
        };
        request = request with { Options = request.Options with { SurveysCamera = false } };
        request = request with { Reading = request.Reading with { JoinsOmeSets = false } };
        request = request with { Psfs = request.Psfs with { VoxelHasUnit = true } };
        request = request with { Transfer = Transfer.Linear, Options = request.Options with { Colours = Colours.Apart } };
        return request;
    }

    private static RestorationRequest AsInVersion1(RestorationRequest request) =>
        request with { Psfs = request.Psfs with { SpansStack = false } };
}
