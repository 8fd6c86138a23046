using Restore.Engine.Solving;

namespace Restore.Engine.Imaging;

/// <summary>
/// Vector code cannot be compiled ahead of time, since the width is known only here. Restoring a tiny
/// image on a spare core compiles it while the first core is still reading options and files.
/// </summary>
internal static class WarmUp
{
    public static void Begin()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true, Name = "Restore warm-up" }.Start();
        }
    }

    private static void Run()
    {
        // Between them, the two axes take every radix but 2.
        var image = new Volume(new(105, 64));
        var options = new RestoreOptions { Psf = new(new(1, 2), [0.5f, 0.5f]), Boundary = Boundary.Periodic };
        var recipe = new Recipe(options, new(NoiseModel.Poisson) { Gain = 1 }, new(1, 1, 3, 0, 0, 1, true));
        using Backend backend = Backend.Open("cpu", 1);
        Restorer.Apply(recipe.With(MethodTable.Ppxa, Prior.Collaborative).WithWeight(1).WithStop(20, 0), new(image), backend, default);
    }
}
