using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Writes one uncompressed primary image, with the input's cards, and then the input's other extensions.</summary>
internal sealed class FitsWriter : ImageWriter
{
    private readonly StoredAxes axes;
    private List<FitsCard> cards = [];
    private RawArray? array;

    public FitsWriter(string path, ImageDescription description, SampleEncoding encoding) : base(path, description, encoding)
    {
        // World coordinates refer to axes by number, so the input's order stays, axes of length 1 included.
        string? kept = description.Metadata.Fits?.Axes;
        axes = StoredAxes.Of(description, kept is not null && description.Axes.All(kept.Contains) ? kept : description.Axes);
    }

    private long HeaderBytes => FitsHeader.Padded((long)cards.Count * FitsCard.Length);

    public FitsExtensions? Extensions => Description.Metadata.Fits?.Extensions;

    protected override void Store(int time, int channel, Region region, Span<byte> stored)
    {
        if (array is null)
        {
            cards = MakeCards();
            array = new RawArray(HeaderBytes, axes, Encoding.Type.Size(), bigEndian: true);
        }

        FitsSamples.FlipSigns(stored, Encoding.Type);
        array.Write(File, time, channel, region, stored);
    }

    protected override void Finish()
    {
        File.Write(array!.End, new byte[FitsHeader.Padded(array.End) - array.End]);
        if (cards.Exists(card => card.Keyword is "DATAMIN" or "DATAMAX" or "DATASUM" or "CHECKSUM"))
        {
            CorrectSummaries(array.End);
        }

        File.Write(0, Header());
        Extensions?.CopyTo(File, FitsHeader.Padded(array.End));
    }

    private List<FitsCard> MakeCards()
    {
        List<FitsCard> made =
        [
            FitsCard.Of("SIMPLE", "T"),
            FitsCard.Of("BITPIX", (Encoding.Type.IsInteger() ? 8 : -8) * Encoding.Type.Size()),
            FitsCard.Of("NAXIS", axes.Lengths.Length),
        ];
        for (int number = 1; number <= axes.Lengths.Length; number++)
        {
            made.Add(FitsCard.Of($"NAXIS{number}", axes.Lengths[^number]));
        }

        if (Extensions is not null)
        {
            made.Add(FitsCard.Of("EXTEND", "T"));
        }

        bool needsNote = Extensions is not null && !KeepsValues && !Description.Metadata.Fits!.HasStaleExtensions;
        IEnumerable<FitsCard> note = needsNote ? FitsExtensions.Note : [];
        List<FitsCard> ours = [.. FitsSamples.Cards(Encoding), .. FitsMetadata.CardsFor(Description, axes.Names)];
        IEnumerable<FitsCard> carried = Description.Metadata.Fits?.Cards.Where(card => !ours.Exists(own => own.Keyword == card.Keyword)) ?? [];
        return [.. made, .. ours, .. carried, .. note, .. FitsCard.History(Provenance), new FitsCard("END")];
    }

    private byte[] Header() => System.Text.Encoding.ASCII.GetBytes(string.Concat(cards.Select(card => card.Line)).PadRight((int)HeaderBytes));

    // Regions come in any order, so the cards that sum up the pixels are made from the finished file.
    private void CorrectSummaries(long end)
    {
        int size = Encoding.Type.Size();
        byte[] buffer = new byte[Chunks.Pixels];
        double[] values = new double[buffer.Length / size];
        double least = double.PositiveInfinity;
        double greatest = double.NegativeInfinity;
        uint sum = 0;
        for (long offset = HeaderBytes; offset < end; offset += buffer.Length)
        {
            File.Read(offset, buffer);
            sum = FitsChecksum.Add(sum, buffer);
            SampleBytes.Reorder(buffer, size, bigEndian: true);
            FitsSamples.FlipSigns(buffer, Encoding.Type);
            Span<double> part = values.AsSpan(0, (int)Math.Min(values.Length, (end - offset) / size));
            SampleDecoder.Decode(Encoding, buffer, part);
            foreach (double value in part)
            {
                (least, greatest) = double.IsFinite(value) ? (Math.Min(least, value), Math.Max(greatest, value)) : (least, greatest);
            }
        }

        Replace(FitsCard.Of("DATAMIN", least <= greatest ? least : 0));
        Replace(FitsCard.Of("DATAMAX", least <= greatest ? greatest : 0));
        Replace(FitsCard.OfText("DATASUM", $"{sum}"));
        Replace(FitsCard.OfText("CHECKSUM", FitsChecksum.Placeholder));
        Replace(FitsCard.OfText("CHECKSUM", FitsChecksum.Balance(FitsChecksum.Add(sum, Header()))));
    }

    private void Replace(FitsCard fresh) => cards = cards.ConvertAll(card => card.Keyword == fresh.Keyword ? fresh : card);
}
