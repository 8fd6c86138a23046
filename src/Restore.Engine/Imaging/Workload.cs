using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Operators;
using Restore.Engine.Solving;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging;

/// <summary>A piece of work on made-up data that can be repeated and timed, for <c>restore bench</c> and the benchmarks.</summary>
internal sealed class Workload(IDisposable owner, Tensor result, Action step) : IDisposable
{
    public const string Transform = "fft", Convolution = "convolution", LambertW = "lambert-w";

    /// <param name="task">One of the three constants, or the name of a method.</param>
    /// <param name="shape">The image.</param>
    /// <param name="backend">Where to run.</param>
    public static Workload Of(string task, Shape shape, Backend backend)
    {
        Volume image = Image(shape);
        Volume psf = Psf.Gaussian(sigmaZ: shape.Depth > 1 ? 2 : 0, sigmaY: 2, sigmaX: 2);
        if (task is Transform or Convolution or LambertW)
        {
            var workspace = new Workspace(backend);
            Tensor x = workspace.Upload(shape, image.Pixels);
            Tensor y = x.Like();
            FourierPlan plan = workspace.Fourier(shape);
            Tensor spectrum = workspace.Create(plan.MultiplierShape, 2);
            var blur = new Blur(psf);
            return task switch
            {
                Transform => new(workspace, spectrum, () => plan.Transform(x, spectrum)),
                Convolution => new(workspace, y, () => blur.Apply(x, y)),
                _ => new(workspace, y, () => default(ShannonProxOfSquare).Run(y, x, 0.001)),
            };
        }

        var options = new RestoreOptions { Psf = psf, Gain = 1, Solver = new() { Method = task, Iterations = 1 } };
        options = task switch
        {
            MethodTable.Lucy or MethodTable.FastLucy => options,
            MethodTable.Multiplicative => options with { Weight = 0.1 },
            "bregman-forward-backward" => options with { Fidelity = Fidelity.ReverseKl, Prior = Prior.L2, Weight = 0.001 },
            "inertial-forward-backward" => options with { Gain = null, Sigma = 10, Weight = 0.01 },
            _ => options with { Weight = 0.01 },
        };
        var inputs = new InputImages(image);
        Recipe recipe = Tuner.Choose(Scene.Of(inputs), options, backend, default);
        var run = new Reconstruction(recipe, inputs, backend);
        return new(run, run.Driver.Estimate, run.Driver.Step);
    }

    /// <summary>Launches the work once. On a GPU it may still be running on return.</summary>
    public void Step() => step();

    public float[] Result() => result.ToArray();

    public void Dispose() => owner.Dispose();

    private static Volume Image(Shape shape)
    {
        const int TileWidth = 24, TileHeight = 40;
        const int Bright = 200, Dark = 40, NoiseRange = 20;
        var image = new Volume(shape);
        var random = new Random(1);
        for (int i = 0; i < image.Pixels.Length; i++)
        {
            int x = i % shape.Width;
            int y = i / shape.Width % shape.Height;
            bool isBright = (x / TileWidth + y / TileHeight) % 3 == 0;
            image.Pixels[i] = (isBright ? Bright : Dark) + NoiseRange * random.NextSingle();
        }

        return image;
    }
}
