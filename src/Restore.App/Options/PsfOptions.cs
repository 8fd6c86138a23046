using System.CommandLine;
using Restore.App.Psfs;
using Restore.App.Terminal;
using Restore.Engine.Imaging.Psfs;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Options;

/// <summary>--psf and the options that place it on the grid, for every command that blurs or deblurs.</summary>
internal sealed class PsfOptions
{
    private const int MostOfGrid = 1024;

    private readonly Option<string[]> psf = new("--psf")
    {
        Description = $"The blur: auto to find it, or stars, shake, gaussian:auto or disk:auto to find one of that kind; a file; or {PsfSpec.Examples}. "
            + "Keys that are left out come from the image's file. Repeat it for one PSF per channel. Default: none.",
    };

    private readonly Option<string> centre = new("--psf-centre")
    {
        Description = "The pixel of a PSF file that is its centre. Default: middle, index n/2 rounded down.",
        HelpName = "middle|peak|centroid",
    };

    private readonly Option<string> oversampling = new("--psf-oversampling")
    {
        Description = "How many pixels of a PSF file make one of the image; 1 takes it as it is. Default: from the two files' pixel sizes.",
        HelpName = "auto|N|Y,X",
    };

    private readonly Option<string> grid = new("--psf-grid")
    {
        Description = "The PSF file holds one for each of so many equal parts of the image, as pages or side by side.",
        HelpName = "ROWSxCOLUMNS",
    };

    private readonly Option<string> voxel = new("--voxel")
    {
        Description = "The image's voxel size in nm, where its file gives none or a wrong one. It may end in nm or um.",
        HelpName = "Z,Y,X",
    };

    /// <summary>Adds the options; without <paramref name="withPsf"/>, the command names the PSF in its own way.</summary>
    public PsfOptions(Command command, bool withPsf = true)
    {
        if (withPsf)
        {
            command.Options.Add(psf);
            command.Options.Add(grid);
        }

        command.Options.Add(centre);
        command.Options.Add(oversampling);
        command.Options.Add(voxel);
    }

    public PsfRequest Read(CommandContext context) =>
        context.Get(voxel) is { } text ? VoxelUnits.Parse(text, WithoutVoxel(context)) : WithoutVoxel(context);

    private PsfRequest WithoutVoxel(CommandContext context) => new(context.Get(psf) ?? [])
    {
        Centre = context.Get(centre) switch
        {
            null or "middle" => PsfCentre.Middle,
            "peak" => PsfCentre.Peak,
            "centroid" => PsfCentre.Centroid,
            var other => throw new InvalidInputException($"--psf-centre {other} is not known. Use middle, peak or centroid."),
        },
        Grid = context.Get(grid) is not { } parts ? null : NumberList.ParseShape(parts) is { Depth: 1, Count: > 1 and <= MostOfGrid } shape
            ? shape
            : throw new InvalidInputException($"--psf-grid {parts} is no grid. Give ROWSxCOLUMNS, such as 3x3, of 2 to {MostOfGrid} PSFs."),
        Oversampling = context.Get(oversampling) is not ({ } factors and not "auto") ? null : NumberList.Parse(factors) switch
        {
            [> 0 and var both] => new PlaneScale(both, both),
            [> 0 and var y, > 0 and var x] => new PlaneScale(y, x),
            _ => throw new InvalidInputException($"--psf-oversampling {factors} is not known. Give auto or a positive number, such as 4."),
        },
    };
}
