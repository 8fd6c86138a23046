using Restore.App.Reports;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>One time point of one channel.</summary>
internal sealed record PlannedVolume(int Time, int Channel, ChannelPlan Plan)
{
    public Recipe Recipe => Plan.Recipe.ForFrame(Frame);

    /// <summary>Its place in the scene of its plan.</summary>
    private int Frame => Time * Plan.Channels.Length + Array.IndexOf(Plan.Channels, Channel);

    public InputImages WithoutOffsets(InputImages inputs, Region region) => Plan.Recipe.Faults.WithoutOffsets(inputs, Frame, region);

    public RunResult Result(Dataset dataset, string output, Outcome outcome, string backend, string device) =>
        new(dataset.Path, output, dataset.Label(Time, Channel), Time, Channel, Recipe, outcome, backend, device)
        {
            SearchSeconds = Time == 0 && Channel == Plan.Channels[0] ? Plan.Seconds : 0,
            Series = dataset.Series,
            ColourPicture = dataset.IsColourPicture ? dataset.Label(Time, null) : null,
            Layout = Plan.Layout,
            Psf = dataset.Psfs.NameOf(Channel),
            Findings = [.. dataset.FindingsFor(Channel), .. Plan.Recipe.Findings],
            Repeat = string.Join(' ', [.. dataset.Assumed, Settings.Chosen(Plan.Recipe)]),
        };

    /// <summary>The result, with its scores if there is a reference. They are of values as the file stores them.</summary>
    public RunResult Judged(FileWork work, Outcome outcome, Func<InputImages> inputs, Func<Volume> stored)
    {
        RunResult result = Result(work.Dataset, work.Job.Output, outcome, work.Backend.Name, work.Backend.Device);
        if (work.Reference?.Read(Time, Channel, Region.All(work.Dataset.Description.Shape)) is not { } clean)
        {
            return result;
        }

        QualityMetrics Score(Volume image) =>
            QualityMetrics.Of(QualityMetrics.Comparable(image, Recipe.Options), QualityMetrics.Comparable(clean, Recipe.Options));
        return result with { Before = Score(work.Dataset.Curve.ToStored(inputs().Pixels)), After = Score(stored()) };
    }
}
