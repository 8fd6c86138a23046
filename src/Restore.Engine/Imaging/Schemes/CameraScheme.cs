namespace Restore.Engine;

/// <summary>What the automatic schemes share: they model the camera, leave out its faulty pixels, and check the PSF at the end.</summary>
internal abstract class CameraScheme : Scheme
{
    public override bool ModelsTheCamera => true;

    public override List<int> FindOutliers(Recipe recipe, Volume image) => Outliers.Find(recipe, image);

    public override double? ChooseFloor(Recipe recipe, Exposure[] sample) => Floors.Choose(recipe, sample);

    public override IEnumerable<string> Finish(Reconstruction run, Watch watch) => PsfCheck.Warnings(run);
}
