namespace Restore.Engine.Imaging.Camera.Borders;

/// <summary>
/// What is met on walking in from one side of a frame, past a run of one value. Padding ends along a straight line, at a step
/// to noisy data. The true zeros of few counts fade out, and a clean picture has no noise.
/// </summary>
internal sealed class BorderEvidence(float value, bool alongRows, bool fromEnd)
{
    /// <summary>The lines that it takes to see that a border is straight.</summary>
    public const int Lines = 2 * LinesApart + 1;

    private const int LinesApart = 6, MostBend = 2;

    // After the pixel that resampling has mixed with the padding, so many are looked at.
    private const int Looked = 8;
    private const int MostStrays = 3, LeastTurns = 2;
    private const int LeastCrossings = 8;
    private const double LeastShareOfSteps = 0.6, LeastAbruptness = 0.7;

    private int crossings, steps;
    private double riseAtStart, riseAtEnd;

    public bool ShowsPadding =>
        steps >= LeastCrossings && steps >= LeastShareOfSteps * crossings && riseAtStart >= LeastAbruptness * riseAtEnd;

    public void Add(Volume band)
    {
        int length = alongRows ? band.Shape.Width : band.Shape.Height;
        int[] runs = new int[alongRows ? band.Shape.Height : band.Shape.Width];
        for (int line = 0; line < runs.Length; line++)
        {
            while (runs[line] < length && At(band, line, runs[line]) == value)
            {
                runs[line]++;
            }
        }

        for (int line = LinesApart; line < runs.Length - LinesApart; line++)
        {
            int before = runs[line - LinesApart], run = runs[line], after = runs[line + LinesApart];
            if (run > 0 && Math.Max(run, Math.Max(before, after)) + Looked < length)
            {
                crossings++;
                bool isStraight = before + after > 0 && Math.Abs(before + after - 2 * run) <= MostBend;
                steps += isStraight && MeetsNoise(band, line, run + 1) ? 1 : 0;
            }
        }
    }

    private bool MeetsNoise(Volume band, int line, int start)
    {
        Span<float> met = stackalloc float[Looked];
        int strays = 0, turns = 0;
        for (int i = 0; i < Looked; i++)
        {
            met[i] = At(band, line, start + i) - value;
            strays += met[i] == 0 || !float.IsFinite(met[i]) ? 1 : 0;
            turns += i >= 2 && (met[i] - met[i - 1]) * (met[i - 1] - met[i - 2]) < 0 ? 1 : 0;
        }

        // As shares, so that one bright object on the border cannot decide.
        double atStart = Math.Abs(met[0]) + Math.Abs(met[1]), atEnd = Math.Abs(met[^2]) + Math.Abs(met[^1]);
        if (atStart + atEnd > 0)
        {
            riseAtStart += atStart / (atStart + atEnd);
            riseAtEnd += atEnd / (atStart + atEnd);
        }

        return strays <= MostStrays && turns >= LeastTurns;
    }

    private float At(Volume band, int line, int depth) => alongRows
        ? band[0, line, fromEnd ? band.Shape.Width - 1 - depth : depth]
        : band[0, fromEnd ? band.Shape.Height - 1 - depth : depth, line];
}
