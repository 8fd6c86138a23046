namespace Restore.Formats.Tiff.Stacks;

/// <summary>
/// ScanImage's pages run over channels fastest, then over the frames of a slice, then over slices and volumes.
/// The frames in which the focus flies back end each volume, and show nothing.
/// </summary>
internal static class ScanImageStack
{
    public static TiffStack Read(ScanImageHeader header, TiffPages pages, Action<string> warn)
    {
        int channels = header.Channels;
        int frames = pages.Main.Count / channels;
        int slices = header.Slices;
        int repeats = slices == 1 && header.Flyback == 0 ? 1 : header.FramesPerSlice(frames);
        long cycle = TiffStack.Product([slices, repeats]) + header.Flyback;

        // A long recording is cut into files anywhere in a volume, and may be stopped anywhere.
        long skipped = (cycle - header.FramesBefore % cycle) % cycle;
        long volumes = (frames - skipped + header.Flyback) / cycle;
        if (volumes < 1 && skipped == 0 && frames >= repeats)
        {
            warn($"it holds {frames / repeats} of the {slices} slices in its ScanImage header.");
            (volumes, slices) = (1, frames / repeats);
        }

        if (volumes < 1)
        {
            throw TiffStack.Mismatch("it holds no whole volume of those in its ScanImage header");
        }

        long leftOut = skipped * channels + Math.Max(0, pages.Main.Count - (skipped + volumes * cycle) * channels);
        if (leftOut > 0)
        {
            warn($"{leftOut} of its pages belong to no whole volume, and were left out.");
        }

        if (header.HasSeveralFields)
        {
            warn("its ScanImage fields (mROI) are read as they are stored, one below the other.");
        }

        List<int> order = [];
        for (long time = 0; time < volumes * repeats; time++)
        {
            for (int z = 0; z < slices; z++)
            {
                long frame = skipped + time / repeats * cycle + z * repeats + time % repeats;
                order.AddRange(pages.Main.GetRange((int)frame * channels, channels));
            }
        }

        Calibration? lateral = TiffMetadata.Resolution(pages.First);
        return new TiffStack("TZC", [volumes * repeats, slices, channels], order)
        {
            Format = "ScanImage TIFF",
            Calibration = lateral is { IsForPrint: false } && slices > 1 ? lateral with { Z = header.SliceStep } : lateral,
            ChannelNames = header.ChannelNames,
            TimeStep = repeats == 1 && (slices == 1 || header.IsFast) ? header.FramePeriod * cycle : null,
        };
    }
}
