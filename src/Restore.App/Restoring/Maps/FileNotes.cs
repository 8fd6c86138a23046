using Restore.Engine.Imaging;

namespace Restore.App.Restoring.Maps;

/// <summary>Where what is learnt from an input's files is written down.</summary>
internal sealed record FileNotes(List<Finding> Findings, List<string> Assumed, List<string> Warnings)
{
    /// <summary>Something that the file tells, and the option that would state it.</summary>
    public void Assume(string topic, string text, string option)
    {
        Findings.Add(new(topic, text));
        Assumed.Add(option);
    }
}
