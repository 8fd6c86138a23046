namespace Restore.Formats.Fits;

/// <summary>The cards that go from a FITS file to its output, with the order of the axes that they refer to.</summary>
internal sealed record FitsMetadata(IReadOnlyList<FitsCard> Cards, string Axes)
{
    // FITS has no standard way to name channels or to tell them from slices, so these keywords are ours.
    private const string AxesKeyword = "AXISORDR", ChannelKeyword = "CHANN", ColourKeyword = "ISRGB";

    private const int MostChannelNames = 999;

    /// <summary>Whether three planes were taken as colours, though nothing says what they are.</summary>
    public bool AssumesColours { get; init; }

    /// <summary>What the image is to another one, if its name says.</summary>
    public FitsCompanion? Itself { get; init; }

    /// <inheritdoc cref="FitsCompanions.Of"/>
    public IReadOnlyList<FitsCompanion> Companions { get; init; } = [];

    /// <summary>Whether the file has more images of this one's kind, as for other chips.</summary>
    public bool HasOtherImages { get; init; }

    public FitsExtensions? Extensions { get; init; }

    public bool HasStaleExtensions => new FitsCards(Cards).Text(FitsExtensions.StaleKeyword) == "T";

    /// <summary>An extension inherits the cards of an empty primary header, which describe the observation.</summary>
    public static FitsMetadata Of(FitsHeader primary, FitsHeader image, StoredAxes axes)
    {
        List<FitsCard> cards = [];
        if (primary != image && !primary.HasImage)
        {
            bool keep = true;
            foreach (FitsCard card in primary.Cards)
            {
                // A long string goes on in CONTINUE cards, which share the fate of its first.
                if (card.Keyword != "CONTINUE")
                {
                    bool describesFile = IsStructural(card, compressed: false) || card.Keyword is "CHECKSUM" or "DATASUM" or "NEXTEND";
                    keep = !describesFile && (card.Value is null || image.Text(card.Keyword) is null);
                }

                cards.AddRange(keep ? [card] : []);
            }
        }

        cards.AddRange(image.Cards.FindAll(card => !IsStructural(card, image.IsCompressed)));
        return new FitsMetadata(cards, axes.Names);
    }

    /// <summary>From the keywords that another format keeps. Null if none describes the observation.</summary>
    public static FitsMetadata? Of(List<FitsCard> keywords, string axes) =>
        keywords.FindAll(card => !IsStructural(card, compressed: false)) is { Count: > 0 } cards ? new(cards, axes) : null;

    /// <summary>Whether there are three planes, and neither our own card nor a coordinate runs across them.</summary>
    public static bool ShowsColourPlanes(FitsHeader header, long[] lengths)
    {
        bool hasType = header.Text("CTYPE3")?.ToUpperInvariant() is not (null or "" or "LINEAR" or "PIXEL");
        bool hasUnit = header.Text("CUNIT3")?.ToUpperInvariant() is not (null or "" or "PIXEL");
        bool hasStep = (header.OptionalNumber("CDELT3") ?? header.OptionalNumber("CD3_3") ?? 1) != 1;
        return lengths is [3, _, _] && header.Text(AxesKeyword) is null && !hasType && !hasUnit && !hasStep;
    }

    /// <summary>The names of the axes, from our own card or else from the types of the world coordinates.</summary>
    public static string? ReadAxes(FitsHeader header, long[] lengths, bool assumesColours)
    {
        if (StoredAxes.Recognise(header.Text(AxesKeyword), lengths) is { } ours)
        {
            return ours;
        }

        string names = "YX";
        for (int axis = 3; axis <= lengths.Length; axis++)
        {
            names = header.Text($"CTYPE{axis}")?.Split('-')[0].ToUpperInvariant() switch
            {
                "RGB" or "STOKES" => 'C',
                "TIME" or "UTC" or "TAI" or "TT" or "MJD" => 'T',
                _ when lengths[^axis] == 1 => '1',
                _ when assumesColours => 'C',
                _ => names.Contains('Z') ? 'C' : 'Z',
            } + names;
        }

        return StoredAxes.Recognise(names, lengths);
    }

    public static ImageDescription Describe(FitsHeader header, ImageDescription image, StoredAxes axes)
    {
        string[] names = new string[header.Cards.Exists(card => card.Stem == ChannelKeyword) ? image.Channels : 0];
        for (int channel = 0; channel < names.Length; channel++)
        {
            names[channel] = AsciiText.Unescape(header.Text($"{ChannelKeyword}{channel + 1}") ?? "");
        }

        string unit = UnitOf('X');
        return image with
        {
            ChannelNames = names,
            IsRgb = image.Channels == 3 && (header.Text(ColourKeyword) == "T" || header.Text($"CTYPE{NumberOf('C')}") == "RGB"),
            Calibration = Calibration.Nanometres(unit) is null ? null : Calibration.Of(Step('Z'), Step('Y'), Step('X'), unit),
        };

        int NumberOf(char axis) => axes.Names.Length - axes.Names.IndexOf(axis);

        string UnitOf(char axis) => header.Text($"CUNIT{NumberOf(axis)}") ?? "";

        double? Step(char axis) => Calibration.Convert(Math.Abs(header.OptionalNumber($"CDELT{NumberOf(axis)}") ?? 0), UnitOf(axis), unit);
    }

    /// <summary>The cards for what <see cref="ReadAxes"/> and <see cref="Describe"/> read. World coordinates that came with the image stand.</summary>
    public static IEnumerable<FitsCard> CardsFor(ImageDescription image, string axes)
    {
        if (image.Times > 1 || image.Channels > 1 || image.Shape.Depth == 3 || axes.Replace("1", "") is not ("YX" or "ZYX"))
        {
            yield return FitsCard.OfText(AxesKeyword, axes);
        }

        if (image.IsRgb)
        {
            yield return FitsCard.Of(ColourKeyword, "T");
        }

        for (int channel = 0; channel < Math.Min(image.Channels, MostChannelNames); channel++)
        {
            if (image.ChannelName(channel) is { } name)
            {
                yield return FitsCard.OfText($"{ChannelKeyword}{channel + 1}", name);
            }
        }

        bool hasCoordinates = image.Metadata.Fits?.Cards.Any(card => card.Stem is "CDELT" or "CUNIT" or "CTYPE") ?? false;
        for (int number = 1; number <= axes.Length && !hasCoordinates; number++)
        {
            if (image.Calibration is { IsForPrint: false } size
                && axes[^number] switch { 'X' => size.X, 'Y' => size.Y, 'Z' => size.Z, _ => null } is { } step)
            {
                string unit = size.Unit is "nm" or "mm" or "cm" or "m" || Calibration.Nanometres(size.Unit) is null ? size.Unit : Calibration.Micrometre;
                yield return FitsCard.Of($"CDELT{number}", Calibration.Convert(step, size.Unit, unit)!.Value);
                yield return FitsCard.OfText($"CUNIT{number}", unit);
            }
        }
    }

    // Whether a card describes how the input was stored, which the writer states afresh.
    private static bool IsStructural(FitsCard card, bool compressed) =>
        card.Stem is "SIMPLE" or "XTENSION" or "BITPIX" or "NAXIS" or "EXTEND" or "PCOUNT" or "GCOUNT" or "GROUPS" or "INHERIT" or "BSCALE" or "BZERO" or "BLANK"
            or AxesKeyword or ColourKeyword
        || (compressed && (card is { Keyword: "EXTNAME", Value: "COMPRESSED_IMAGE" } || card.Stem
            is "TFIELDS" or "TTYPE" or "TFORM" or "TUNIT" or "THEAP" or "ZIMAGE" or "ZCMPTYPE" or "ZBITPIX" or "ZNAXIS" or "ZTILE" or "ZNAME" or "ZVAL"
            or "ZMASKCMP" or "ZSIMPLE" or "ZTENSION" or "ZEXTEND" or "ZBLOCKED" or "ZPCOUNT" or "ZGCOUNT" or "ZHECKSUM" or "ZDATASUM"
            or "ZQUANTIZ" or "ZDITHER" or "ZBLANK" or "ZSCALE" or "ZZERO"));
}
