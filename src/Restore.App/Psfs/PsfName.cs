namespace Restore.App.Psfs;

/// <summary>Says which PSF a channel got, with its widths, so that a misread one shows.</summary>
internal static class PsfName
{
    public static string Of(ResolvedPsfs psfs, IReadOnlyList<string> sources, int channel)
    {
        // The sites of a mosaic share the PSF of their one channel.
        channel = Math.Min(channel, psfs.PerChannel.Count - 1);
        if (psfs.Findings.TryGetValue(channel, out string? found))
        {
            return found;
        }

        Volume psf = psfs.PerChannel[channel];
        if (sources.Count == 0)
        {
            return "none, so only noise is removed; --psf names the blur";
        }

        // Options that repeat a run may follow those that they replace.
        string source = sources[sources.Count >= psfs.PerChannel.Count ? sources.Count - psfs.PerChannel.Count + channel : sources.Count - 1];
        IEnumerable<string> widths = Enumerable.Range(0, 3).Skip(psf.Shape.Depth > 1 ? 0 : 1).Select(axis => $"{Width(psf, axis):F1} in {"zyx"[axis]}");
        return psf.Shape.Count == 1 ? $"{source}, which blurs nothing" : $"{source}, {psf.Shape}; FWHM {string.Join(", ", widths)}";
    }

    /// <summary>The full width at half the maximum, in pixels, of the line through the brightest pixel.</summary>
    private static double Width(Volume psf, int axis)
    {
        float peak = psf.Pixels.Max();
        int index = Array.IndexOf(psf.Pixels, peak);
        int stride = axis switch
        {
            0 => psf.Shape.Height * psf.Shape.Width,
            1 => psf.Shape.Width,
            _ => 1,
        };
        int place = index / stride % psf.Shape[axis];
        float At(int offset) => place + offset >= 0 && place + offset < psf.Shape[axis] ? psf.Pixels[index + offset * stride] : 0;
        double Reach(int direction)
        {
            int steps = 0;
            while (At(direction * (steps + 1)) > peak / 2)
            {
                steps++;
            }

            float inside = At(direction * steps);
            return steps + (inside - peak / 2) / (inside - At(direction * (steps + 1)));
        }

        return Reach(-1) + Reach(1);
    }
}
