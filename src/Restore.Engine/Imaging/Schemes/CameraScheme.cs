using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>What the automatic schemes share: they model the camera, leave out its faulty pixels, and check the PSF at the end.</summary>
internal abstract class CameraScheme : Scheme
{
    public override bool ModelsTheCamera => true;

    public override List<int> FindOutliers(Recipe recipe, Volume image) => Outliers.Find(recipe, image);

    public override double? ChooseFloor(Recipe recipe, InputImages[] sample) => Floors.Choose(recipe, sample);

    public override IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor) => PsfCheck.Warnings(run);
}
