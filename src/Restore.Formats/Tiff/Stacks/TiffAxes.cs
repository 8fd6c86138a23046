namespace Restore.Formats.Tiff.Stacks;

/// <summary>Says which page and which sample hold each plane of T, C and Z.</summary>
/// <param name="Pages">The axes that run over pages.</param>
/// <param name="SampleAxis">The axis along which a pixel's samples run, faster than any pages on the same axis.</param>
/// <param name="Samples">How many samples are planes; alpha is not.</param>
internal sealed record TiffAxes(StoredAxes Pages, char SampleAxis, int Samples)
{
    /// <summary>Whether the user's names are as many as the axes that the stack shows.</summary>
    public static bool Fit(string names, TiffStack stack, TiffColours colours) =>
        names.Length == 2 + stack.Lengths.Count(length => length > 1) + (Colours(colours) > 1 ? 1 : 0);

    public static TiffAxes Resolve(TiffStack stack, TiffColours colours, TiffPixels pixels, string? fromUser)
    {
        string names = "";
        List<long> lengths = [];
        for (int i = 0; i < stack.Lengths.Length; i++)
        {
            if (stack.Lengths[i] > 1)
            {
                names += stack.Names[i];
                lengths.Add(stack.Lengths[i]);
            }
        }

        bool hasSamples = Colours(colours) > 1;
        char sampleAxis = stack.SampleAxis;
        if (fromUser is null)
        {
            names = NameUnknown(names, hasSamples ? sampleAxis : ' ');
        }
        else
        {
            // Samples may be named before YX or after it, however they are stored.
            string given = fromUser.ToUpperInvariant();
            given = hasSamples && given is [.. var before, 'Y', 'X', var last] ? $"{before}{last}YX" : given;
            long[] allLengths = [.. lengths, .. hasSamples ? [Colours(colours)] : Array.Empty<long>(), pixels.Height, pixels.Width];
            string all = StoredAxes.Resolve(allLengths, null, given).Names;
            if (!all.EndsWith("YX", StringComparison.Ordinal))
            {
                throw new NotSupportedException($"its pages are YX, which --axes {fromUser} contradicts. End it in YX");
            }

            names = all[..lengths.Count];
            sampleAxis = hasSamples ? all[^3] : 'C';
        }

        // Slices that a program mistook for RGBA have no alpha.
        return new TiffAxes(new StoredAxes(names, [.. lengths]), sampleAxis, sampleAxis == 'C' ? Colours(colours) : colours.Samples);
    }

    public int Length(char name) => Pages.Length(name) * (name == SampleAxis ? Samples : 1);

    public (long Plane, int Sample) Locate(int time, int channel, int z)
    {
        if (channel == Length('C'))
        {
            return (Pages.Index(time, 0, z), Samples);
        }

        return SampleAxis switch
        {
            'T' => (Pages.Index(time / Samples, channel, z), time % Samples),
            'C' => (Pages.Index(time, channel / Samples, z), channel % Samples),
            _ => (Pages.Index(time, channel, z / Samples), z % Samples),
        };
    }

    private static int Colours(TiffColours colours) => colours.Samples - (colours.HasAlpha ? 1 : 0);

    // Axes that the file does not name take what is left of TCZ, from the right.
    private static string NameUnknown(string names, char taken)
    {
        char[] letters = names.ToCharArray();
        for (int i = letters.Length - 1; i >= 0; i--)
        {
            if (letters[i] is 'T' or 'C' or 'Z' && Array.LastIndexOf(letters, letters[i]) == i)
            {
                continue;
            }

            int free = Array.FindIndex(['Z', 'C', 'T'], letter => letter != taken && Array.IndexOf(letters, letter) < 0);
            letters[i] = free >= 0 ? "ZCT"[free] : throw TiffStack.Mismatch("it has more axes than the limit of five (TCZYX)");
        }

        return new string(letters);
    }
}
