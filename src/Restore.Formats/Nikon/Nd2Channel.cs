namespace Restore.Formats.Nikon;

/// <summary>One component of a frame, as a channel.</summary>
/// <param name="Component">Its place within a stored pixel.</param>
/// <param name="Name">Empty if the file gives none.</param>
/// <param name="Optics">What the file says of its light.</param>
internal sealed record Nd2Channel(int Component, string Name, ChannelOptics Optics)
{
    private static readonly string[] Colours = ["red", "green", "blue"];

    public bool IsColour { get; init; }

    /// <summary>Nikon's "planes" are channels, each with one component or, from a colour camera, with blue, green and red.</summary>
    public static Nd2Channel[] All(Nd2Value picture, int components)
    {
        Nd2Value list = picture["sPicturePlanes"]["sPlaneNew"] is { Items.Count: > 0 } recent ? recent : picture["sPicturePlanes"]["sPlane"];

        // They are named a0, a1 and so on, and a10 may be stored before a2.
        Nd2Value[] planes = [.. list.Items.OrderBy(plane => plane.Name.Length).ThenBy(plane => plane.Name, StringComparer.Ordinal)];
        if (planes.Sum(plane => (long)ComponentsOf(plane)) != components)
        {
            return [.. Enumerable.Range(0, components).Select(component => new Nd2Channel(component, "", new()))];
        }

        List<Nd2Channel> channels = [];
        foreach (Nd2Value plane in planes)
        {
            int first = channels.Count, count = ComponentsOf(plane);
            string name = plane["sDescription"].Text?.Trim() ?? "";
            ChannelOptics optics = Nd2Optics.Of(plane, picture);
            channels.AddRange(count == Colours.Length
                ? Colours.Select((colour, i) => new Nd2Channel(first + count - 1 - i, $"{name} {colour}".Trim(), optics) { IsColour = true })
                : Enumerable.Range(first, count).Select(component => new Nd2Channel(component, name, optics)));
        }

        return [.. channels];
    }

    private static int ComponentsOf(Nd2Value plane) => plane["uiCompCount"].Integer ?? 1;
}
