using Restore.App.Options;
using Restore.App.Restoring;
using Restore.Formats;
using Restore.Formats.Sequences;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Running;

/// <summary>Turns what a run names into its jobs: one for each file or sequence, or for each image in them.</summary>
/// <param name="Named">The command's arguments.</param>
/// <param name="Target">What -o names.</param>
internal sealed record RunInputs(string[] Named, string? Target)
{
    public bool AreSequences { get; init; }

    public bool WantsAllSeries { get; init; }

    public bool IsBatch => WantsAllSeries || AreSeveral;

    /// <summary>Where the outputs go; null if they are named, or lie beside their inputs.</summary>
    public string? Folder => AreSeveral ? Target : null;

    private bool AreSeveral => AreSequences
        ? SequenceNames.Length > 1 || Path.EndsInDirectorySeparator(Target ?? "")
        : BatchInputs.AreSeveral(Named, Target) || (WantsAllSeries && ImageNames.IsPlainFolder(Target));

    /// <summary>Each of several folders is a sequence of its own, unless one output is named for all.</summary>
    private string[][] SequenceNames
    {
        get
        {
            string[] found = [.. Named.SelectMany(name => Wildcards.Matches(name).Order(StringComparer.Ordinal).DefaultIfEmpty(name))];
            bool areApart = found.All(ImageNames.IsPlainFolder) && OutputFormat.Find(Target ?? "") is null;
            return areApart ? [.. found.Select(string[] (folder) => [folder])] : [Named];
        }
    }

    /// <param name="run">What is asked of all.</param>
    /// <param name="auxiliaries">PSFs and the like, which are not inputs though they lie among them.</param>
    public FileJob[] Jobs(RunRequest run, string[] auxiliaries)
    {
        IEnumerable<Planned> planned = AreSequences ? Sequences(run.Request.Reading, auxiliaries) : Files(run.Request.Reading, auxiliaries);
        Planned[] images = WantsAllSeries ? AllSeries(planned) : [.. planned];
        BatchInputs.CheckOutputsDiffer(images.Select(image => (image.Input.Path, image.Output)));
        RunRequest Reading(NamedInput input) => run with { Request = run.Request with { Reading = input.Reading } };
        return [.. images.Select(image => new FileJob(image.Input.Path, image.Output, Reading(image.Input)))];
    }

    private Planned[] AllSeries(IEnumerable<Planned> files)
    {
        Planned[] images = [.. files.SelectMany(EachSeries)];
        if (!AreSeveral)
        {
            OutputFormat.Of(images[0].Output);
            return images;
        }

        // A shell's wildcard also finds what an earlier run wrote.
        var outputs = images.Select(image => Path.GetFullPath(image.Output)).ToHashSet();
        return [.. images.Where(image => Folder is not null || !outputs.Contains(Path.GetFullPath(image.Input.Path)))];
    }

    private IEnumerable<Planned> EachSeries(Planned whole)
    {
        int count = SeriesCount(whole.Input);
        return count == 1 ? [whole] : Enumerable.Range(1, count).Select(series => new Planned(
            whole.Input with { Reading = whole.Input.Reading with { Series = series } },
            ImageNames.OfSeries(whole.Output, series, count)));
    }

    private int SeriesCount(NamedInput input)
    {
        if (ImageNames.LooksLikePicture(input.Path))
        {
            return 1;
        }

        try
        {
            using ImageReader reader = input.Open();
            return reader.SeriesCount;
        }
        catch (InvalidInputException) when (AreSeveral)
        {
            // Its job will report this, where the batch can go on without it.
            return 1;
        }
    }

    private IEnumerable<Planned> Files(ReadOptions reading, string[] auxiliaries) => AreSeveral
        ? BatchInputs.Pair(Named, Folder, auxiliaries).Select(pair => new Planned(new(pair.Input, reading), pair.Output))
        : [new(new(ImageNames.AsFile(Named[0]), reading), Target ?? ImageNames.Beside(Named[0]))];

    private IEnumerable<Planned> Sequences(ReadOptions reading, string[] auxiliaries)
    {
        BatchInputs.CheckIsFolder(Folder);
        string? named = AreSeveral ? null : Target;
        return SequenceNames.Select(names => SequenceFiles.Find(names, auxiliaries))
            .Select(files => new Planned(new(files.Path, reading with { Sequence = files }), named ?? ImageNames.OfSequence(files.Stem, Folder)));
    }

    private sealed record Planned(NamedInput Input, string Output);
}
