using System.CommandLine;
using Restore.App.Terminal;

namespace Restore.App.Options;

/// <summary>--transfer and --colours, for run.</summary>
internal sealed class PhotographFlags : Flags
{
    private readonly Option<string> transfer, colours;

    public PhotographFlags(Command command) : base(command)
    {
        transfer = Text("--transfer", "auto|srgb|linear",
            "How values stand for light. Default: under a blur, srgb for JPEG, WebP and files that say so.");
        colours = Text("--colours", "auto|together|apart",
            "Whether red, green and blue help each other. Default: together if their detail is alike.");
    }

    public RestorationRequest AddTo(RestorationRequest request, CommandContext context) => request with
    {
        Transfer = Choice<Transfer>(context, transfer),
        Options = request.Options with { Colours = Choice<Colours>(context, colours) },
    };
}
