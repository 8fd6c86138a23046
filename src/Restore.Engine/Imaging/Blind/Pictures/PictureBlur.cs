using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>
/// Finds a photograph's shake, defocus or soft focus. Its edges give a kernel of any shape, and its spectrum is a second witness:
/// alone, the first would take texture for blur, and the second a smooth scene.
/// </summary>
internal sealed class PictureBlur
{
    // A larger picture is searched in its best part.
    private const int LeastSide = 32, WholeSide = 1536, MostPartsAcross = 3;

    // As a share of the picture's range.
    private const double MostNoise = 0.12;

    // In pixels: the lens and the sensor leave a sharp picture about this soft.
    private const double SoftnessOfSharp = 1.35;

    // A narrower kernel is judged at the full scale alone, since chance gives more evidence at coarser ones.
    private const double WideKernel = 2.5;

    // Under the first there is no evidence of a blur, and under the second it is weak.
    private const double LeastEvidence = 0.025, SureEvidence = 0.05;

    // A round blur serves if its evidence falls this little short of the free kernel's. If it looks like that too, it may fall further.
    private const double ShortfallOfRound = 0.012, ShortfallIfAlike = 0.07, LeastLikeness = 0.93, LeastRoundness = 0.7;

    // What the edges count for in the size of a Gaussian.
    private const double ShareOfEdges = 0.33;

    // What is taken of a weak blur's size, or of a weak shake's light.
    private const double Mildness = 0.8;

    private readonly Shake shake;
    private readonly KernelEvidence evidence;
    private readonly double major, minor, gain;

    private PictureBlur(Shake shake, KernelEvidence evidence)
    {
        this.shake = shake;
        this.evidence = evidence;
        (major, minor) = KernelShapes.Spread(shake.Kernel);
        gain = evidence.For(shake.Kernel);
    }

    private double Support => major < WideKernel ? gain : Math.Max(gain, shake.Evidence);

    private bool IsWeak => Support < SureEvidence;

    private static FoundPsf Sharp => new(BlurKind.None, null, "none: the picture is sharp");

    public static FoundPsf Find(PsfSearch search, BlurKind? kind)
    {
        Shape frame = search.Scene.Shape;
        if (Math.Min(frame.Height, frame.Width) < LeastSide)
        {
            throw new InvalidInputException($"An image of {frame} is too small to tell its blur; that takes {LeastSide} pixels each way. Give the PSF.");
        }

        if (BestPart(search) is not { } picture)
        {
            return new(BlurKind.None, null, "none: the picture has no detail");
        }

        if (picture.Noise > MostNoise * EdgePicture.Range)
        {
            return new(BlurKind.None, null, "none, for lack of evidence") { Warnings = ["The noise hides any blur, so none is removed. If there is one, give the PSF."] };
        }

        Shake shake = new ShakeSearch(search).Find(picture);
        using var periodogram = new Periodogram(picture, Math.Max(shake.Kernel.Shape.Height, shake.Kernel.Shape.Width), search.Backend);
        var blur = new PictureBlur(shake, new(periodogram));
        FoundPsf found = blur.Choose(kind);
        found.Evidence = found.Psf is null ? null : blur.gain;
        return found;
    }

    private static EdgePicture? BestPart(PsfSearch search)
    {
        Shape frame = search.Scene.Shape;
        if (frame.Count <= WholeSide * WholeSide)
        {
            return EdgePicture.Of(search.Read(Region.All(frame)));
        }

        var size = new Shape(Math.Min(frame.Height, WholeSide), Math.Min(frame.Width, WholeSide));
        Region Around(Region part)
        {
            int Start(int axis) => Math.Clamp(part.Start(axis) + (part.Size[axis] - size[axis]) / 2, 0, frame[axis] - size[axis]);
            return new(0, Start(1), Start(2), size);
        }

        return search.Spread(WholeSide, MostPartsAcross).Select(part => EdgePicture.Of(search.Read(Around(part))))
            .MaxBy(picture => picture?.Worth ?? -1);
    }

    private FoundPsf Choose(BlurKind? kind)
    {
        if (Support < LeastEvidence)
        {
            string doubt = "The edges suggest a blur that the spectrum does not bear out, so none is removed. If there is one, give the PSF, or try --psf stars.";
            return major < WideKernel ? Sharp : new(BlurKind.None, null, "none, for lack of evidence") { Warnings = [doubt] };
        }

        bool isNarrow = major < SoftnessOfSharp;
        bool mayBeRound = kind is not null || minor > LeastRoundness * major;
        if (kind == BlurKind.Shake || !mayBeRound)
        {
            return isNarrow && kind is null ? Sharp : AsShake();
        }

        BlurKind[] kinds = kind is { } given ? [given] : [BlurKind.Gaussian, BlurKind.Disk];
        Round best = kinds.Select(Fitted).MaxBy(round => round.Evidence)!;
        bool isAlike = KernelShapes.Likeness(shake.Kernel, best.Psf) > LeastLikeness;
        bool fits = gain - best.Evidence < (isAlike ? ShortfallIfAlike : ShortfallOfRound);
        if (kind is null && isNarrow && best.Evidence < SureEvidence)
        {
            return Sharp;
        }

        return kind is not null || fits || isNarrow ? AsRound(best, fits || kind is null) : AsShake();
    }

    /// <summary>The size that the spectrum likes best among those near the edges' own.</summary>
    private Round Fitted(BlurKind kind)
    {
        // A disk's radius is twice its deviation, and its zeros are narrow.
        double spread = Math.Sqrt(major * minor);
        (double first, double ratio, int count) = kind == BlurKind.Disk ? (1.5 * spread, 1.04, 14) : (0.75 * spread, 1.12, 7);
        Round At(double place)
        {
            double size = first * Math.Pow(ratio, place);
            return new(kind, size, evidence.For(new Round(kind, size, 0).Psf));
        }

        Round[] tried = [.. Enumerable.Range(0, count).Select(place => At(place))];
        int middle = Math.Clamp(Array.IndexOf(tried, tried.MaxBy(round => round.Evidence)), 1, count - 2);
        double before = tried[middle - 1].Evidence, after = tried[middle + 1].Evidence, bend = 2 * tried[middle].Evidence - before - after;
        Round best = At(middle + (bend > 0 ? Math.Clamp((after - before) / (2 * bend), -1, 1) : Math.Sign(after - before)));

        // A Gaussian has no zeros to pin it. The spectrum errs toward a wider one, and the edges toward a narrower.
        return kind == BlurKind.Disk ? best : best with { Size = best.Size * Math.Pow(spread / best.Size, ShareOfEdges) };
    }

    private FoundPsf AsRound(Round blur, bool fits)
    {
        blur = blur with { Size = Math.Round((IsWeak ? Mildness : 1) * blur.Size, 2) };
        string what = blur.Kind == BlurKind.Disk ? "defocus, a disk of radius" : "soft focus, a Gaussian of sigma";
        string?[] warnings =
        [
            IsWeak ? "The evidence for the blur is weak, so it was taken a fifth narrower. Look at the result." : null,
            fits ? null : "A blur of another shape explains the picture better. Try --psf auto.",
        ];
        return new(blur.Kind, blur.Psf, $"{what} {blur.Size}, from the edges and the spectrum")
        {
            Parameter = blur.Size,
            Warnings = [.. warnings.OfType<string>()],
        };
    }

    private FoundPsf AsShake()
    {
        Volume kernel = shake.Kernel;
        Shape extent = KernelShapes.Framed(kernel, room: 0, int.MaxValue).Shape;
        string text = $"camera shake over {extent} pixels, from the edges";
        if (!IsWeak)
        {
            return new(BlurKind.Shake, kernel, text);
        }

        // The peak fills the kernel's zeros, round which an error would ring.
        int[] peak = PsfGrid.Peak(kernel).Index;
        PsfGrid.Scale(kernel, Mildness)[0, peak[1], peak[2]] += (float)(1 - Mildness);
        return new(BlurKind.Shake, kernel, text)
        {
            Warnings = ["The evidence for the shake is weak, so a fifth of the light was taken to be sharp. Look at the result."],
        };
    }

    private sealed record Round(BlurKind Kind, double Size, double Evidence)
    {
        public Volume Psf => Kind == BlurKind.Disk ? Engine.Psf.Disk(Size) : Engine.Psf.Gaussian(Size);
    }
}
