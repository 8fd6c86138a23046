using System.Text;
using Restore.App.Options;
using Restore.Formats;
using Restore.Formats.Fits;
using Restore.Formats.Storage;

namespace Restore.App.Restoring;

/// <summary>
/// A digest of an input and of all that was asked for it. It goes into the output's provenance, so that a resumed run
/// can tell its own work from any other. Stamps outlive releases: what goes into version 1 must never change.
/// </summary>
internal static class JobStamp
{
    private const string Prefix = "job-v1-";
    private const int Spots = 64;
    private const int SpotBytes = 1024;

    // Each piece lies elsewhere in its stretch, or all might fall on the blank corners of a stack's slices.
    private const int SpotStride = 41;

    public static string Of(string input, RunRequest run)
    {
        RestorationRequest request = run.Request;
        ulong digest = Fnv.Add(Fnv.Start, Encoding.UTF8.GetBytes(Settings.Asked(request, run.Writing)));
        foreach (string file in new NamedInput(input, request.Reading).Files)
        {
            digest = WithContent(digest, file, everyByte: false);
        }

        foreach (string file in request.Files)
        {
            digest = WithContent(digest, file, everyByte: request.Psfs.Files.Contains(file));
        }

        return $"{Prefix}{digest:x16}";
    }

    /// <summary>How an output that exists was made; null if nothing says.</summary>
    public static string? ProvenanceOf(string output)
    {
        try
        {
            using ImageReader reader = ImageFiles.Open(output);
            ImageMetadata metadata = reader.Description.Metadata;
            if (NoteFor(output) is { } note && File.Exists(note))
            {
                return File.ReadAllText(note).Trim();
            }

            return metadata.Provenance ?? LastRecord(metadata.Fits);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Gives an output its name. NumPy files hold no provenance, so theirs goes into a hidden note if the run may be resumed.</summary>
    public static void Commit(ImageWriter writer, string output, bool mayBeResumed)
    {
        if (NoteFor(output) is not { } note)
        {
            writer.Commit();
            return;
        }

        // In this order, no kill leaves a note that describes another file.
        bool replaces = File.Exists(output);
        File.Delete(note);
        if (replaces)
        {
            writer.Commit();
        }

        if (mayBeResumed)
        {
            AtomicFile.WriteAllText(note, writer.Provenance + "\n");
        }

        if (!replaces)
        {
            writer.Commit();
        }
    }

    private static string? NoteFor(string output) =>
        OutputFormat.Find(output) is { Format.HoldsProvenance: false } ? ImageNames.Sibling(output, ".", ".job") : null;

    /// <summary>A FITS file's history ends with our record, broken into cards.</summary>
    private static string? LastRecord(FitsMetadata? fits)
    {
        var cards = fits?.Cards.Where(card => card.Keyword == "HISTORY") ?? [];
        string[] history = [.. cards.Select(card => card.Line["HISTORY ".Length..])];
        int first = Array.FindLastIndex(history, line => Product.AsProvenance(line) is not null);
        return first < 0 ? null : string.Concat(history[first..]).TrimEnd();
    }

    private static ulong WithContent(ulong digest, string image, bool everyByte) =>
        ImageFiles.TellingFiles(image).Aggregate(digest, (sum, file) => WithFile(sum, file, everyByte));

    /// <summary>The length and evenly spread pieces: reading all of a huge file would take longer than some runs.</summary>
    private static ulong WithFile(ulong digest, string path, bool everyByte)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        long length = RandomAccess.GetLength(file);
        bool samples = !everyByte && length > Spots * SpotBytes;
        byte[] piece = new byte[samples ? SpotBytes : Spots * SpotBytes];
        long stretch = samples ? length / Spots : piece.Length;
        digest = Fnv.Add(digest, Encoding.UTF8.GetBytes($" {length} "));
        for (long index = 0; index * stretch < length; index++)
        {
            long shift = samples ? index * SpotStride % Spots * (stretch - SpotBytes) / Spots : 0;
            int bytesRead = RandomAccess.Read(file, piece, index * stretch + shift);
            digest = Fnv.Add(digest, piece.AsSpan(0, bytesRead));
        }

        return digest;
    }
}
